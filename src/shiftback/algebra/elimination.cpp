#include <shiftback/algebra/elimination.hpp>

#include <shiftback/algebra/kernels.hpp>
#include <shiftback/algebra/rows.hpp>
#include <shiftback/error/error.hpp>

#include <array>

namespace shiftback {
namespace {

/// Calls sweep(window) with `size` numbers to work in. Each row of a sweep waits for the one
/// before, so for narrow bands the size is made a constant, which keeps them in registers.
template <Index fixed = 2, class Sweep>
void with_window(Index size, Vector& spare, Sweep sweep) {
  if constexpr (fixed > 16) {
    sweep(Span(spare).first(size));
  } else if (size == fixed) {
    sweep(std::array<double, fixed>{});
  } else {
    with_window<fixed + 1>(size, spare, sweep);
  }
}

/// Makes a band upper triangular, a column at a time. Only the rows that reach that column are at
/// hand, each moved left so that the column comes first.
class Triangulation : public Elimination {
 public:
  void backward(Span values) const override {
    with_window(width_, spare_, [&](auto window) {
      const Index width = std::ssize(window);
      // Entry k of the window is that of row j - k.
      const auto entering = [&](Index row) { return row < 0 ? 0 : values[row] * upper(row)[0]; };
      for (Index k = 0; k + 1 < width; ++k) window[k] = entering(columns_ - 1 - k);
      for (Index j = columns_ - 1; j >= 0; --j) {
        window[width - 1] = entering(j - width + 1);
        const double x = values[j] = window[0];
        const double* const diagonal = upper(j);
#pragma GCC unroll 16
        for (Index k = 1; k < width; ++k) window[k - 1] = window[k] - diagonal[k - k * width] * x;
      }
    });
  }

  int sign() const override { return sign_; }

 protected:
  void flip_sign() { sign_ = -sign_; }

  explicit Triangulation(const TallBand& matrix)
      : rows_(matrix.rows),
        columns_(matrix.columns),
        lower_(matrix.lower),
        width_(matrix.width()),
        spare_(width_),
        upper_(1, (columns_ + width_) * width_ + Rows::per_line) {
    std::fill_n(upper_[0], width_ * width_, 0.0);
  }

  /// eliminate(column, rows) leaves the row of the triangle first, and clears the column from the
  /// others as it moves them left.
  template <class Eliminate>
  void triangulate(const TallBand& matrix, Eliminate eliminate) {
    const Rows storage(lower_ + 1, padded_width());
    std::vector<double*> active;
    for (Index k = 0; k <= lower_; ++k) {
      active.push_back(storage[k]);
      std::ranges::fill(storage.span(k), 0.0);
      if (k == lower_ || k >= rows_) continue;
      matrix.fill(k, spare_.data());
      std::copy(spare_.begin() + lower_ - k, spare_.end(), storage[k]);
    }
    for (Index j = 0; j < columns_; ++j) {
      if (j + lower_ < rows_) {
        matrix.fill(j + lower_, active.back());
      } else {
        std::fill_n(active.back(), width_, 0.0);
      }
      eliminate(j, std::span(active));
      double* const done = active.front();
      if (done[0] == 0) throw ComputationError("the preconditioner is singular");
      if (done[0] < 0) flip_sign();
      const double inverse = 1 / done[0];
      kernels::scale_lines(inverse, done, upper(j), width_);
      upper(j)[0] = inverse;
      for (Index k = 0; k < lower_; ++k) active[k] = active[k + 1];
      active.back() = done;
    }
  }

  /// Does to a right side what was done to the rows: step(column, window) works on the entries of
  /// the rows at hand, moves them up, and returns the one that is done.
  template <class Step>
  Index sweep(Span values, Index from, Step step) const {
    const Index start = std::clamp<Index>(from - lower_, 0, columns_);
    with_window(lower_ + 1, spare_, [&](auto window) {
      const Index last = std::ssize(window) - 1;
      const auto entering = [&](Index row) { return row < rows_ ? values[row] : 0; };
      for (Index k = 0; k < last; ++k) window[k] = entering(start + k);
      for (Index j = start; j < columns_; ++j) {
        window[last] = entering(j + last);
        values[j] = step(j, window);
      }
      for (Index k = 0; k < last; ++k) {
        if (columns_ + k < rows_) values[columns_ + k] = window[k];
      }
    });
    return start;
  }

  /// For a triangle whose further diagonals are zero.
  void narrow_to(Index width) {
    if (width == width_) return;
    for (Index j = 0; j < columns_; ++j)
      std::copy(upper(j), upper(j) + width, upper_[0] + (j + width) * width);
    width_ = width;
  }

  /// With the zeros that the kernels read beyond a row.
  Index padded_width() const { return width_ + Rows::per_line; }

 private:
  /// A row of the triangle from its diagonal, divided by that, with the inverse in its place. Rows
  /// of zeros come before the first.
  double* upper(Index row) const { return upper_[0] + (row + width_) * width_; }

  Index rows_;
  Index columns_;
  Index lower_;
  Index width_;
  int sign_ = 1;
  mutable Vector spare_;
  Rows upper_;
};

class BandLu : public Triangulation {
 public:
  explicit BandLu(const TallBand& matrix)
      : Triangulation(matrix),
        multipliers_(1, matrix.columns * matrix.lower),
        pivots_(matrix.columns) {
    triangulate(matrix, [&](Index j, std::span<double*> rows) {
      Index pivot = 0;
      for (Index k = 1; k <= matrix.lower; ++k) {
        if (std::abs(rows[k][0]) > std::abs(rows[pivot][0])) pivot = k;
      }
      std::swap(rows[0], rows[pivot]);
      if (pivot != 0) flip_sign();
      pivots_[j] = static_cast<int>(pivot);
      double* const multipliers = multipliers_[0] + j * matrix.lower;
      const double inverse = 1 / rows[0][0];
      for (Index k = 1; k <= matrix.lower; ++k) multipliers[k - 1] = rows[k][0] * inverse;
      kernels::eliminate(rows[0], multipliers, rows.subspan(1), matrix.width());
    });
    // A pivot from k rows down fills k more diagonals.
    narrow_to(matrix.upper + 1 + std::ranges::max(pivots_));
  }

  Index forward(Span values, Index from) const override {
    return sweep(values, from, [this](Index j, auto& window) {
      const Index lower = std::ssize(window) - 1;
      const int pivot = pivots_[j];
      double done = window[0];
      if (pivot != 0) {
#pragma GCC unroll 16
        for (Index k = 1; k <= lower; ++k) {
          if (k == pivot) std::swap(done, window[k]);
        }
      }
      const double* const multipliers = multipliers_[0] + j * lower;
#pragma GCC unroll 16
      for (Index k = 0; k < lower; ++k) window[k] = window[k + 1] - multipliers[k] * done;
      return done;
    });
  }

 private:
  Rows multipliers_;
  std::vector<int> pivots_;  ///< among the rows at hand
};

/// A reflection is I - tau v v', where the first entry of v is 1. Its place holds tau.
class BandQr : public Triangulation {
 public:
  explicit BandQr(const TallBand& matrix)
      : Triangulation(matrix), reflections_(1, matrix.columns * (matrix.lower + 1)) {
    Vector mixture(padded_width());
    triangulate(matrix, [&](Index j, std::span<double*> rows) {
      const Span v(reflections_[0] + j * rows.size(), rows.size());
      std::ranges::transform(rows, v.begin(), [](const double* row) { return row[0]; });
      const double diagonal = -std::copysign(norm(v), v[0]);
      if (diagonal == 0) return;
      flip_sign();
      const double tau = (diagonal - v[0]) / diagonal;
      scale(v, 1 / (v[0] - diagonal));
      v[0] = 1;
      std::ranges::fill(mixture, 0.0);
      for (std::size_t k = 0; k < rows.size(); ++k)
        add_scaled(mixture, tau * v[k], {rows[k], mixture.size()});
      add_scaled({rows[0], mixture.size()}, -1, mixture);
      kernels::eliminate(mixture.data(), v.data() + 1, rows.subspan(1), matrix.width());
      v[0] = tau;
    });
  }

  Index forward(Span values, Index from) const override {
    return sweep(values, from, [this](Index j, auto& window) {
      const Index size = std::ssize(window);
      const double* const v = reflections_[0] + j * size;
      double mixture = window[0];
      for (Index k = 1; k < size; ++k) mixture += v[k] * window[k];
      mixture *= v[0];
      const double done = window[0] - mixture;
      for (Index k = 1; k < size; ++k) window[k - 1] = window[k] - v[k] * mixture;
      return done;
    });
  }

 private:
  Rows reflections_;
};

}  // namespace

std::unique_ptr<Elimination> band_lu(const TallBand& matrix) {
  return std::make_unique<BandLu>(matrix);
}

std::unique_ptr<Elimination> band_qr(const TallBand& matrix) {
  return std::make_unique<BandQr>(matrix);
}

Inverse band_inverse(const BandMatrix& matrix) {
  const std::shared_ptr factors =
      band_lu({matrix.size(), matrix.size(), matrix.lower(), matrix.upper(),
               [&](Index row, double* entries) {
                 for (Index offset = -matrix.lower(); offset <= matrix.upper(); ++offset)
                   *entries++ = matrix.diagonal(offset)[row];
               }});
  return {[factors](ConstSpan in, Span out) {
            std::ranges::copy(in, out.begin());
            factors->forward(out, 0);
            factors->backward(out);
          },
          factors->sign()};
}

}  // namespace shiftback

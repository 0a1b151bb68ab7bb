#include <shiftback/algebra/band_matrix.hpp>

#include <shiftback/algebra/kernels.hpp>

namespace shiftback {
namespace {

/// Rows that are worked on together, few enough for all their diagonals to stay in the cache.
constexpr Index rows_per_block = 256;

/// sum[i] += matrix(i, i + offset) x[i + offset], for the block of rows from `first`.
void add_diagonal(const BandMatrix& matrix, Index offset, const double* x, double* sum,
                  Index first) {
  const Index size = matrix.size();
  const auto add = [&](Index shift) {
    const Index begin = std::max(first, -shift);
    const Index end = std::min({first + rows_per_block, size, size - shift});
    if (begin < end)
      kernels::multiply_add(matrix.diagonal(offset) + begin, x + begin + shift, sum + begin,
                            end - begin);
  };
  if (!matrix.is_cyclic()) return add(offset);
  add(wrapped(offset, size).first);
  add(wrapped(offset, size).first - size);
}

}  // namespace

void BandMatrix::multiply(ConstSpan x, Span product) const {
  for (Index first = 0; first < size_; first += rows_per_block) {
    kernels::multiply(diagonal(0) + first, &x[first], &product[first],
                      std::min(rows_per_block, size_ - first));
    for (Index offset = -lower_; offset <= upper_; ++offset) {
      if (offset != 0) add_diagonal(*this, offset, x.data(), product.data(), first);
    }
  }
}

BandMatrix BandMatrix::block(Index first, Index count) const {
  BandMatrix part(count, lower_, upper_);
  for (Index offset = -lower_; offset <= upper_; ++offset) {
    const Index begin = std::max<Index>(-offset, 0);
    std::copy_n(diagonal(offset) + first + begin, count - std::abs(offset),
                part.diagonal(offset) + begin);
  }
  return part;
}

BandMatrix BandMatrix::cyclic_block(Index first, Index count) const {
  BandMatrix part(count, lower_, upper_);
  part.make_cyclic();
  for (Index offset = -lower_; offset <= upper_; ++offset)
    std::copy_n(diagonal(offset) + first, count, part.diagonal(offset));
  return part;
}

void BandMatrix::scale_and_shift(double factor, double shift) {
  if (factor != 1) scale(entries_, factor);
  for (double& entry : Span(diagonal(0), size_)) entry += shift;
}

BandMatrix with_band(BandMatrix matrix, Index lower, Index upper) {
  if (matrix.lower() >= lower && matrix.upper() >= upper) return matrix;
  BandMatrix wide(matrix.size(), std::max(matrix.lower(), lower), std::max(matrix.upper(), upper));
  if (matrix.is_cyclic()) wide.make_cyclic();
  for (Index offset = -matrix.lower(); offset <= matrix.upper(); ++offset)
    std::copy_n(matrix.diagonal(offset), matrix.size(), wide.diagonal(offset));
  return wide;
}

BandMatrix combine(double a, BandMatrix first, double b, const BandMatrix& second) {
  const Index size = first.size();
  first = with_band(std::move(first), second.lower(), second.upper());
  if (second.is_cyclic()) first.make_cyclic();
  for (Index offset = -first.lower(); offset <= first.upper(); ++offset) {
    double* const sum = first.diagonal(offset);
    const bool is_shared = -second.lower() <= offset && offset <= second.upper();
    kernels::combine(a, sum, is_shared ? b : 0, is_shared ? second.diagonal(offset) : sum, sum,
                     size);
  }
  return first;
}

BandMatrix product(const BandMatrix& left, const BandMatrix& right) {
  BandMatrix result(left.size(), left.lower() + right.lower(), left.upper() + right.upper());
  if (left.is_cyclic()) result.make_cyclic();
  for (Index first = 0; first < left.size(); first += rows_per_block) {
    for (Index j = -left.lower(); j <= left.upper(); ++j) {
      for (Index k = -right.lower(); k <= right.upper(); ++k)
        add_diagonal(left, j, right.diagonal(k), result.diagonal(j + k), first);
    }
  }
  return result;
}

}  // namespace shiftback

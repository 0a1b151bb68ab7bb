#pragma once

#include <shiftback/algebra/vector.hpp>

#include <cassert>

namespace shiftback {

/// A square matrix with `lower` diagonals below the main one and `upper` above it. It is stored by
/// diagonals, so that its arithmetic runs on vectors.
///
/// The diagonals of a cyclic one go on beyond its edges, where their columns count round.
class BandMatrix {
 public:
  BandMatrix(Index size, Index lower, Index upper)
      : size_(size), lower_(lower), upper_(upper), entries_(stride() * (lower + upper + 1)) {}

  Index size() const { return size_; }
  Index lower() const { return lower_; }
  Index upper() const { return upper_; }

  bool is_cyclic() const { return is_cyclic_; }
  void make_cyclic() { is_cyclic_ = true; }

  /// The band of a row runs from column `begin` up to, but not including, `end`.
  Index begin(Index row) const { return std::max<Index>(0, row - lower_); }
  Index end(Index row) const { return std::min(size_, row + upper_ + 1); }

  double& operator()(Index row, Index column) { return entries_[position(row, column)]; }
  double operator()(Index row, Index column) const { return entries_[position(row, column)]; }

  /// The entries (row, row + offset) by their row. Unless it is cyclic, those outside the matrix
  /// are zero, and must stay so.
  double* diagonal(Index offset) { return entries_.data() + (lower_ + offset) * stride(); }
  const double* diagonal(Index offset) const {
    return entries_.data() + (lower_ + offset) * stride();
  }

  /// So many rows and columns, from the one of that number.
  BandMatrix block(Index first, Index count) const;

  /// The same rows in full, as a cyclic matrix.
  BandMatrix cyclic_block(Index first, Index count) const;

  /// Becomes factor * itself + shift * I.
  void scale_and_shift(double factor, double shift);

  void multiply(ConstSpan x, Span product) const;

 private:
  /// An odd number of cache lines, so that the entries of a row do not compete for one set.
  Index stride() const { return ((size_ + 7) / 8 | 1) * 8; }

  Index position(Index row, Index column) const {
    assert(column >= begin(row) && column < end(row));
    return (lower_ + column - row) * stride() + row;
  }

  Index size_;
  Index lower_;
  Index upper_;
  Vector entries_;
  bool is_cyclic_ = false;
};

/// Where a number lies in a cycle, and how many whole turns before that.
inline std::pair<Index, Index> wrapped(Index number, Index cycle) {
  const Index place = (number % cycle + cycle) % cycle;
  return {place, (number - place) / cycle};
}

inline BandMatrix multiple_of_identity(Index size, double factor) {
  BandMatrix matrix(size, 0, 0);
  matrix.scale_and_shift(0, factor);
  return matrix;
}

/// The same matrix, with room for at least so many diagonals.
BandMatrix with_band(BandMatrix matrix, Index lower, Index upper);

/// a A + b B, in the place of A if its band is wide enough.
BandMatrix combine(double a, BandMatrix first, double b, const BandMatrix& second);

BandMatrix product(const BandMatrix& left, const BandMatrix& right);

}  // namespace shiftback

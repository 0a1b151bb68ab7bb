#pragma once

#include <shiftback/algebra/vector.hpp>

#include <cassert>

namespace shiftback {

/// A square matrix with `lower` diagonals below the main one and `upper` above it.
class BandMatrix {
 public:
  BandMatrix(Index size, Index lower, Index upper)
      : size_(size), lower_(lower), upper_(upper), entries_(size * (lower + upper + 1)) {}

  Index size() const { return size_; }
  Index lower() const { return lower_; }
  Index upper() const { return upper_; }

  /// The band of a row runs from column `begin` up to, but not including, `end`.
  Index begin(Index row) const { return std::max<Index>(0, row - lower_); }
  Index end(Index row) const { return std::min(size_, row + upper_ + 1); }

  double& operator()(Index row, Index column) { return entries_[position(row, column)]; }
  double operator()(Index row, Index column) const { return entries_[position(row, column)]; }

  void multiply(ConstSpan x, Span product) const;

 private:
  Index position(Index row, Index column) const {
    assert(column >= begin(row) && column < end(row));
    return row * (lower_ + upper_) + column + lower_;
  }

  Index size_;
  Index lower_;
  Index upper_;
  Vector entries_;
};

/// a A + b B
BandMatrix combine(double a, const BandMatrix& first, double b, const BandMatrix& second);

BandMatrix product(const BandMatrix& left, const BandMatrix& right);

}  // namespace shiftback

#pragma once

#include <shiftback/algebra/band_matrix.hpp>

#include <memory>

namespace shiftback {

/// A band matrix that may have up to `lower` more rows than columns.
struct TallBand {
  Index rows = 0;
  Index columns = 0;
  Index lower = 0;
  Index upper = 0;

  /// Writes the entries of a row for the columns from row - lower to row + upper. Those outside the
  /// matrix may be any finite numbers.
  std::function<void(Index row, double* entries)> fill;

  Index width() const { return lower + upper + 1; }
};

/// The unknowns of A x = b eliminated, for a tall band A.
class Elimination {
 public:
  virtual ~Elimination() = default;

  /// The first half of a solve, in place, for a b that is zero before the entry `from`. It leaves a
  /// value per column, and then one per further row: these are zero if the equations can be met.
  /// Returns the entry before which all are still zero.
  virtual Index forward(Span values, Index from) const = 0;

  /// Turns the values of the columns into x.
  virtual void backward(Span values) const = 0;

  /// That of the determinant of the triangle, and of what was done to the rows; 0 if it is not
  /// known.
  virtual int sign() const { return 0; }
};

/// By LU with partial pivoting. LAPACK's calls BLAS several times per row, which on so narrow a
/// band costs more than the work. Throws ComputationError if the columns are dependent.
std::unique_ptr<Elimination> band_lu(const TallBand& matrix);

/// The same by Householder's reflections. It is slower, but `forward` keeps the length of any b,
/// which with LU can grow exponentially in the number of rows.
std::unique_ptr<Elimination> band_qr(const TallBand& matrix);

/// The inverse of a square band matrix, by that LU.
Inverse band_inverse(const BandMatrix& matrix);

}  // namespace shiftback

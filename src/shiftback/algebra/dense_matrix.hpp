#pragma once

#include <shiftback/algebra/vector.hpp>

#include <array>
#include <optional>

namespace shiftback {

/// A square matrix, stored by columns.
template <class Scalar>
class DenseMatrix {
 public:
  explicit DenseMatrix(Index size) : size_(size), entries_(size * size) {}

  Index size() const { return size_; }
  Scalar& operator()(Index row, Index column) { return entries_[column * size_ + row]; }
  Scalar operator()(Index row, Index column) const { return entries_[column * size_ + row]; }
  Scalar* data() { return entries_.data(); }
  std::span<Scalar> entries() { return entries_; }
  std::span<const Scalar> entries() const { return entries_; }
  std::span<Scalar> column(Index j) { return std::span(entries_).subspan(j * size_, size_); }

 private:
  Index size_;
  std::vector<Scalar> entries_;
};

/// Throws ComputationError if the matrix is singular.
Inverse dense_inverse(DenseMatrix<double> matrix);

/// Of a matrix that may be singular, and has entries of size 1 at most; none if most of the right
/// side is out of its reach.
std::optional<Vector> shortest_solution(DenseMatrix<double> matrix, ConstSpan right_side);

/// In no particular order. Throws ComputationError if an entry is not finite.
std::vector<Complex> eigenvalues(DenseMatrix<Complex> matrix);
std::vector<Complex> eigenvalues(DenseMatrix<double> matrix);

/// The finite z at which A0 + z A1 + z^2 A2 is singular.
std::vector<Complex> quadratic_eigenvalues(const std::array<DenseMatrix<Complex>, 3>& a);

/// A basis of the combinations of these columns whose length is below `threshold` times that of
/// their factors. It is in echelon form, so that each has few factors.
std::vector<Vector> null_space(const std::vector<Vector>& columns, double threshold);

/// Half the logarithm of the square, which is real also for negative eigenvalues. One that is near
/// zero gets about -4.
DenseMatrix<double> real_logarithm(const DenseMatrix<double>& matrix);

/// The matrix of a map, a product per column.
DenseMatrix<double> matrix_of(const LinearMap& map, Index size);

}  // namespace shiftback

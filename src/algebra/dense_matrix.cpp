#include <shiftback/algebra/dense_matrix.hpp>

#include <shiftback/algebra/lapack.hpp>
#include <shiftback/error/error.hpp>

namespace shiftback {

Vector solve_dense(DenseMatrix<double> matrix, Vector right_side) {
  if (right_side.empty()) return right_side;
  const auto size = static_cast<lapack_int>(matrix.size());
  std::vector<lapack_int> pivots(size);
  if (LAPACKE_dgesv_work(LAPACK_COL_MAJOR, size, 1, matrix.data(), size, pivots.data(),
                         right_side.data(), size) != 0) {
    throw ComputationError("the linearised equations are singular");
  }
  return right_side;
}

std::vector<Complex> eigenvalues(DenseMatrix<Complex> matrix) {
  const auto size = static_cast<lapack_int>(matrix.size());
  const bool finite = std::all_of(matrix.data(), matrix.data() + matrix.size() * matrix.size(),
                                  [](Complex entry) { return std::isfinite(std::norm(entry)); });
  std::vector<Complex> values(size);
  if (!finite || LAPACKE_zgeev(LAPACK_COL_MAJOR, 'N', 'N', size, matrix.data(), size, values.data(),
                               nullptr, 1, nullptr, 1) != 0) {
    throw ComputationError("the linearisation about a uniform state is not finite");
  }
  return values;
}

}  // namespace shiftback

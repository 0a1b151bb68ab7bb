#include <shiftback/algebra/band_lu.hpp>

#include <shiftback/algebra/lapack.hpp>
#include <shiftback/error/error.hpp>

namespace shiftback {

LinearMap band_inverse(const BandMatrix& matrix) {
  const auto size = static_cast<lapack_int>(matrix.size());
  const auto lower = static_cast<lapack_int>(matrix.lower());
  const auto upper = static_cast<lapack_int>(matrix.upper());
  const lapack_int height = 2 * lower + upper + 1;  // pivoting fills `lower` more diagonals

  Vector factors(matrix.size() * height);
  for (Index i = 0; i < size; ++i) {
    for (Index j = matrix.begin(i); j < matrix.end(i); ++j) {
      factors[j * height + lower + upper + i - j] = matrix(i, j);
    }
  }
  std::vector<lapack_int> pivots(size);
  if (LAPACKE_dgbtrf_work(LAPACK_COL_MAJOR, size, size, lower, upper, factors.data(), height,
                          pivots.data()) != 0) {
    throw ComputationError("the preconditioner is singular");
  }
  // LAPACK's own solve calls BLAS twice per row, which on so narrow a band costs more than the
  // work.
  for (Index j = 0; j < size; ++j)
    factors[j * height + lower + upper] = 1 / factors[j * height + lower + upper];
  return [=, factors = std::move(factors), pivots = std::move(pivots)](ConstSpan in, Span out) {
    std::ranges::copy(in, out.begin());
    const auto diagonal = [&](Index j) { return &factors[j * height + lower + upper]; };
    for (Index j = 0; j < size; ++j) {
      std::swap(out[j], out[pivots[j] - 1]);
      const double* const column = diagonal(j);
      const double value = out[j];
      for (Index k = 1, count = std::min<Index>(lower, size - 1 - j); k <= count; ++k)
        out[j + k] -= column[k] * value;
    }
    for (Index j = size - 1; j >= 0; --j) {
      const double* const column = diagonal(j);
      const double value = out[j] *= *column;
      for (Index k = 1, count = std::min<Index>(lower + upper, j); k <= count; ++k)
        out[j - k] -= column[-k] * value;
    }
  };
}

}  // namespace shiftback

#include <shiftback/algebra/dense_matrix.hpp>

#include <shiftback/algebra/lapack.hpp>
#include <shiftback/error/error.hpp>

#include <boost/math/quadrature/gauss.hpp>

namespace shiftback {
namespace {

template <class Scalar>
void require_finite(DenseMatrix<Scalar>& matrix) {
  const bool finite = std::all_of(matrix.data(), matrix.data() + matrix.size() * matrix.size(),
                                  [](Scalar entry) { return std::isfinite(std::norm(entry)); });
  if (!finite) throw ComputationError("the linearisation of the model is not finite");
}

void require_success(lapack_int status) {
  if (status != 0) throw ComputationError("the eigenvalues of a dense matrix did not converge");
}

/// By Gauss and Jordan, on vectors with entries of size 1 at most.
void reduce_to_echelon(std::vector<Vector>& basis) {
  constexpr double least_share_of_pivot = 0.1;

  for (Vector& own : basis) {
    const double least = least_share_of_pivot * max_norm(own);
    const auto pivot =
        std::ranges::find_if(own, [=](double entry) { return std::abs(entry) >= least; }) -
        own.begin();
    scale(own, 1 / own[pivot]);
    for (Vector& other : basis) {
      if (&other != &own) add_scaled(other, -other[pivot], own);
    }
  }
}

}  // namespace

Inverse dense_inverse(DenseMatrix<double> matrix) {
  const auto size = static_cast<lapack_int>(matrix.size());
  if (size == 0) return {[](ConstSpan /*in*/, Span /*out*/) {}, 1};
  std::vector<lapack_int> pivots(size);
  if (LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, size, size, matrix.data(), size, pivots.data()) != 0) {
    throw ComputationError("the linearised equations are singular");
  }
  int sign = 1;
  for (Index k = 0; k < size; ++k) {
    if ((matrix(k, k) < 0) != (pivots[k] != k + 1)) sign = -sign;
  }
  return {[size, factors = std::move(matrix), pivots = std::move(pivots)](ConstSpan in,
                                                                          Span out) mutable {
            std::ranges::copy(in, out.begin());
            LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'N', size, 1, factors.data(), size, pivots.data(),
                                out.data(), size);
          },
          sign};
}

std::optional<Vector> shortest_solution(DenseMatrix<double> matrix, ConstSpan right_side) {
  constexpr double least_share_of_singular_value = 1e-10;
  constexpr double rounding = 1e-13;
  const auto size = static_cast<lapack_int>(matrix.size());
  DenseMatrix<double> factors = matrix;
  Vector solution(right_side.begin(), right_side.end());
  Vector values(size);
  lapack_int rank = 0;
  require_success(LAPACKE_dgelss(LAPACK_COL_MAJOR, size, size, 1, factors.data(), size,
                                 solution.data(), size, values.data(),
                                 least_share_of_singular_value, &rank));
  Vector rest(right_side.begin(), right_side.end());
  for (Index j = 0; j < size; ++j) add_scaled(rest, -solution[j], matrix.column(j));
  return norm(rest) <= norm(right_side) / 2 + rounding ? std::optional(solution) : std::nullopt;
}

std::vector<Complex> eigenvalues(DenseMatrix<Complex> matrix) {
  require_finite(matrix);
  // Most models have one or two fields, and their far fields take thousands of these.
  if (matrix.size() == 1) return {matrix(0, 0)};
  if (matrix.size() == 2) {
    const Complex mean = (matrix(0, 0) + matrix(1, 1)) / 2.0;
    const Complex half = (matrix(0, 0) - matrix(1, 1)) / 2.0;
    const Complex spread = std::sqrt(half * half + matrix(0, 1) * matrix(1, 0));
    return {mean + spread, mean - spread};
  }
  const auto size = static_cast<lapack_int>(matrix.size());
  std::vector<Complex> values(size);
  require_success(LAPACKE_zgeev(LAPACK_COL_MAJOR, 'N', 'N', size, matrix.data(), size,
                                values.data(), nullptr, 1, nullptr, 1));
  return values;
}

std::vector<Complex> eigenvalues(DenseMatrix<double> matrix) {
  require_finite(matrix);
  const auto size = static_cast<lapack_int>(matrix.size());
  Vector real(size);
  Vector imaginary(size);
  require_success(LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'N', size, matrix.data(), size, real.data(),
                                imaginary.data(), nullptr, 1, nullptr, 1));
  std::vector<Complex> values(size);
  for (Index k = 0; k < size; ++k) values[k] = {real[k], imaginary[k]};
  return values;
}

std::vector<Complex> quadratic_eigenvalues(const std::array<DenseMatrix<Complex>, 3>& a) {
  // With w = z v, the problem is linear in (v, w).
  const Index n = a[0].size();
  DenseMatrix<Complex> left(2 * n);
  DenseMatrix<Complex> right(2 * n);
  for (Index i = 0; i < n; ++i) {
    left(i, n + i) = right(i, i) = 1;
    for (Index j = 0; j < n; ++j) {
      left(n + i, j) = -a[0](i, j);
      left(n + i, n + j) = -a[1](i, j);
      right(n + i, n + j) = a[2](i, j);
    }
  }
  const auto size = static_cast<lapack_int>(2 * n);
  std::vector<Complex> numerators(size);
  std::vector<Complex> denominators(size);
  require_success(LAPACKE_zggev(LAPACK_COL_MAJOR, 'N', 'N', size, left.data(), size, right.data(),
                                size, numerators.data(), denominators.data(), nullptr, 1, nullptr,
                                1));
  std::vector<Complex> values;
  for (Index k = 0; k < size; ++k) {
    if (std::abs(denominators[k]) > 1e-13 * std::abs(numerators[k])) {
      values.push_back(numerators[k] / denominators[k]);
    }
  }
  return values;
}

std::vector<Vector> null_space(const std::vector<Vector>& columns, double threshold) {
  const auto count = static_cast<lapack_int>(columns.size());
  if (count == 0) return {};
  const auto rows = std::max(static_cast<lapack_int>(columns.front().size()), count);
  Vector entries(columns.size() * rows);
  for (Index j = 0; j < count; ++j) std::ranges::copy(columns[j], entries.begin() + j * rows);
  if (!std::isfinite(max_norm(entries)))
    throw ComputationError("the linearisation of the model is not finite");
  Vector values(count);
  Vector spare(count);
  DenseMatrix<double> right(count);
  require_success(LAPACKE_dgesvd(LAPACK_COL_MAJOR, 'N', 'A', rows, count, entries.data(), rows,
                                 values.data(), nullptr, 1, right.data(), count, spare.data()));
  std::vector<Vector> basis;
  for (Index k = 0; k < count; ++k) {
    if (values[k] > threshold) continue;
    basis.emplace_back(count);
    for (Index j = 0; j < count; ++j) basis.back()[j] = right(k, j);
  }
  reduce_to_echelon(basis);
  // A small factor that adds nothing to its combination is rounding.
  constexpr double small_factor = 1e-4;
  constexpr double share_of_threshold = 0.01;
  for (Vector& factors : basis) {
    for (Index j = 0; j < count; ++j) {
      const double size = std::abs(factors[j]);
      if (size < small_factor && size * norm(columns[j]) < share_of_threshold * threshold)
        factors[j] = 0;
    }
  }
  return basis;
}

DenseMatrix<double> real_logarithm(const DenseMatrix<double>& matrix) {
  // log(1 + B) is the integral of (1 + t B)^-1 B from 0 to 1.
  using Rule = boost::math::quadrature::gauss<double, 30>;
  const Index size = matrix.size();
  DenseMatrix<double> excess(size);
  for (Index j = 0; j < size; ++j) {
    for (Index k = 0; k < size; ++k)
      add_scaled(excess.column(j), matrix(k, j), matrix.entries().subspan(k * size, size));
    excess(j, j) -= 1;
  }
  DenseMatrix<double> logarithm(size);
  Vector column(size);
  for (std::size_t node = 0; node < 2 * Rule::abscissa().size(); ++node) {
    DenseMatrix<double> between = excess;
    scale(between.entries(), (1 + (node % 2 == 0 ? 1 : -1) * Rule::abscissa().at(node / 2)) / 2);
    for (Index j = 0; j < size; ++j) between(j, j) += 1;
    const Inverse inverse = dense_inverse(std::move(between));
    for (Index j = 0; j < size; ++j) {
      inverse(excess.column(j), column);
      add_scaled(logarithm.column(j), Rule::weights().at(node / 2) / 4, column);
    }
  }
  return logarithm;
}

DenseMatrix<double> matrix_of(const LinearMap& map, Index size) {
  DenseMatrix<double> matrix(size);
  Vector unit(size);
  for (Index j = 0; j < size; ++j) {
    unit[j] = 1;
    map(unit, matrix.column(j));
    unit[j] = 0;
  }
  return matrix;
}

}  // namespace shiftback

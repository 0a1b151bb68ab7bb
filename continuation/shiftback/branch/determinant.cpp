#include <shiftback/branch/determinant.hpp>

#include <shiftback/algebra/dense_matrix.hpp>
#include <shiftback/branch/null_vectors.hpp>
#include <shiftback/error/error.hpp>
#include <shiftback/solver/borders.hpp>
#include <utility>

namespace shiftback {
namespace {

struct KrylovDeterminant {
  int sign;
  double deviation;  ///< of the start's image from the start
};

/// The determinant of a map that is the identity but for a few directions, as far as
/// Arnoldi's method meets those from `start`.
KrylovDeterminant in_krylov_space(const CurvePoint& place, const LinearMap& map, Vector start) {
  constexpr int most_steps = 12;
  constexpr double settled = 1e-3;
  DenseMatrix<double> hessenberg(most_steps + 1);
  std::vector<Vector> basis{std::move(start)};
  for (Index size = 1;; ++size) {
    Vector next(place.point.size());
    map(basis.back(), next);
    for (Index i = 0; i < size; ++i) {
      hessenberg(i, size - 1) = place.inner_product(basis[i], next);
      add_scaled(next, -hessenberg(i, size - 1), basis[i]);
    }
    const double rest = hessenberg(size, size - 1) = place.length_of(next);
    DenseMatrix<double> square(size);
    for (Index j = 0; j < size; ++j)
      std::ranges::copy(hessenberg.column(j).first(size), square.column(j).begin());
    const Inverse inverse = dense_inverse(std::move(square));
    Vector first(size);
    first[0] = 1;
    Vector solution(size);
    inverse(first, solution);
    if (size == most_steps || rest * std::abs(solution.back()) < settled)
      return {inverse.sign, std::hypot(hessenberg(0, 0) - 1, hessenberg(1, 0))};
    scale(next, 1 / rest);
    basis.push_back(std::move(next));
  }
}

}  // namespace

Determinant DeterminantWatch::at(const CurvePoint& place, bool needs_test) try {
  // A small error can carry only an eigenvalue across zero that is much nearer to it than the
  // others are.
  constexpr double turn_of_isolated = 1e-3;
  constexpr double turn_of_singular = 1e-4;
  // That the error is small is tested now and then, on the modes that feel it most.
  constexpr double small_deviation = 0.05;
  constexpr int points_between_tests = 8;
  const Evaluation& at = *place.evaluation;
  const std::vector borders{arclength_border(at, place)};
  const Inverse inverse = at.signed_inverse(borders);
  if (!inverse) return {};
  SoftMode mode = soft_mode(place, inverse);
  const bool is_trusted = std::exchange(sign_of_factors_, inverse.sign) == inverse.sign &&
                          trusted_points_-- > 0 && !needs_test;
  if (is_trusted && mode.turn > turn_of_isolated) return {inverse.sign};
  const auto preconditioned = [&](ConstSpan in, Span out) {
    Vector product(in.size());
    apply_bordered(
        place.space, [&](ConstSpan x, Span y) { at.apply_jacobian(x, y); }, borders, in, product);
    inverse(product, out);
  };
  const auto [sign, deviation] = in_krylov_space(place, preconditioned,
                                                 needs_test || mode.turn > turn_of_isolated
                                                     ? soft_mode(place, inverse, 1).direction
                                                     : std::move(mode.direction));
  trusted_points_ = deviation < small_deviation ? points_between_tests : 0;
  return {inverse.sign * sign, mode.turn < turn_of_singular};
} catch (const ComputationError&) {
  return {.is_tiny = true};
}

}  // namespace shiftback

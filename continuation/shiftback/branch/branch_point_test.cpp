#include <shiftback/branch/branch_point_test.hpp>

#include <shiftback/algebra/zero.hpp>
#include <shiftback/branch/null_vectors.hpp>
#include <shiftback/error/error.hpp>
#include <shiftback/solver/borders.hpp>

namespace shiftback {
namespace {

/// The direction that the approximate Jacobian resists least, by inverse iteration.
struct SoftMode {
  Vector direction;
  double response = 0;  ///< the length of the answer to a column of length 1
  double turn = 0;      ///< in the last iteration: about (its eigenvalue / the next)^2
};

SoftMode soft_mode(const CurvePoint& place, const LinearMap& inverse) {
  constexpr int iterations = 3;
  SoftMode mode{generic_direction(place, 0)};
  Vector next(place.point.size());
  for (int k = 0; k < iterations; ++k) {
    Vector column = border_against(place, mode.direction, 0, 1).column;
    column.push_back(0);
    inverse(column, next);
    mode.response = place.length_of(next);
    scale(next, std::copysign(1 / mode.response, place.inner_product(next, mode.direction)));
    if (k + 1 == iterations) mode.turn = place.length_of(difference(next, mode.direction));
    std::swap(mode.direction, next);
  }
  return mode;
}

SoftMode soft_mode(const CurvePoint& place) {
  return soft_mode(place,
                   place.evaluation->signed_inverse({arclength_border(*place.evaluation, place)}));
}

/// By which a solve may hold some fields more loosely than others, relative to their scales.
double spread_of_units(const CurvePoint& place) {
  Vector scales(place.space.state_size());
  std::ranges::transform(ConstSpan(place.weights).first(scales.size()), scales.begin(),
                         [](double weight) { return 1 / std::sqrt(weight); });
  place.evaluation->to_relative(scales);
  const auto [least, most] = std::ranges::minmax(scales);
  return most / least;
}

}  // namespace

Determinant determinant_at(const CurvePoint& place, bool is_probed) {
  // The error of the approximation can carry only an eigenvalue across zero that is much nearer to
  // it than the others are. A probed one is kept while it ages, and so is further off.
  const double turn_of_isolated = is_probed ? 3e-2 : 1e-3;
  constexpr double turn_of_singular = 1e-4;
  const Evaluation& at = *place.evaluation;
  const std::vector borders{arclength_border(at, place)};
  Inverse inverse;
  try {
    inverse = at.signed_inverse(borders);
  } catch (const ComputationError&) {
    return {.is_tiny = true};
  }
  if (!inverse) return {};
  const SoftMode mode = soft_mode(place, inverse);
  if (mode.turn > turn_of_isolated) return {inverse.sign};
  Vector product(place.point.size());
  apply_bordered(
      place.space, [&](ConstSpan in, Span out) { at.apply_jacobian(in, out); }, borders,
      mode.direction, product);
  Vector back(product.size());
  inverse(product, back);
  return {place.inner_product(mode.direction, back) < 0 ? -inverse.sign : inverse.sign,
          mode.turn < turn_of_singular};
}

BranchPointTest::BranchPointTest(Corrector& corrector, const Segment& segment)
    : corrector_(corrector), segment_(segment) {
  constexpr double accuracy = 1e-5;
  const SoftMode first = soft_mode(segment.from());
  const SoftMode second = soft_mode(segment.to());
  against_ = border_against(segment.to(),
                            (first.response > second.response ? first : second).direction, 0, 2);
  const double tolerance = std::clamp(
      accuracy / std::min(first.response, second.response) / spread_of_units(segment.to()), 1e-12,
      accuracy);

  const double for_sign = 1e3 * tolerance;
  const std::pair ends{value(*segment.from().evaluation, for_sign),
                       value(*segment.to().evaluation, for_sign)};
  if ((ends.first < 0) == (ends.second < 0)) return;
  const double rise = ends.second - ends.first;
  const auto sample = [&](double fraction) {
    const double rest =
        value(*corrector_.curve().evaluate(segment.interpolate(fraction)), tolerance) / rise;
    zero_ = std::clamp(fraction - rest, 0.0, 1.0);
    uncertainty_ = std::abs(rest) + accuracy;
    return std::abs(rest) < accuracy ? 0 : rest * rise;
  };
  zero_ = -ends.first / rise;
  find_zero(sample, {0, 1}, ends, accuracy / 10);
  if (uncertainty_ > 0.01) zero_.reset();  // it is a pole
}

Vector BranchPointTest::solve(const Evaluation& at, ConstSpan right_side, double tolerance) const {
  return corrector_.linear_solver().solve(at, {arclength_border(at, segment_.from(), 2), against_},
                                          right_side, tolerance);
}

/// The share of the border's column that a solution needs which its row does not miss.
double BranchPointTest::value(const Evaluation& at, double tolerance) const {
  Vector unit(against_.row.size());
  unit.back() = 1;
  return solve(at, unit, tolerance).back();
}

/// The place is as accurate as the interpolant. Unless that is straight, it is sought again in an
/// eighth of the segment.
Segment::Located BranchPointTest::branch_point(int narrowings) const {
  constexpr int most_narrowings = 2;
  constexpr double straight_bend = 1e-5;
  constexpr double reach = 1.0 / 16;
  if (narrowings == most_narrowings || segment_.bend() < straight_bend) return on_interpolant();
  const auto side = [&](double fraction) {
    return corrector_.sharpened(segment_.at(fraction, Segment::Tangent::solved));
  };
  const CurvePoint before = side(zero_.value() - reach);
  const CurvePoint after = side(zero_.value() + reach);
  const Segment narrow(corrector_, before, after);
  narrow.require_smooth();
  // Where noise bends the narrow one more, it is of no help.
  if (narrow.bend() > segment_.bend()) return on_interpolant();
  const BranchPointTest test(corrector_, narrow);
  return test.zero() ? test.branch_point(narrowings + 1) : on_interpolant();
}

/// Newton's method across the null vector removes the error of the interpolant. What is left of the
/// residual is the imperfection.
Segment::Located BranchPointTest::on_interpolant() const {
  constexpr int most_steps = 3;
  Curve& curve = corrector_.curve();
  const double fraction = zero_.value();
  Solution solution{segment_.interpolate(fraction)};
  for (int step = 0;; ++step) {
    solution.evaluation = curve.evaluate(solution.point);
    if (solution.largest_residual() <= curve.tolerance()) break;
    if (step == most_steps)
      throw ComputationError("another branch passes too close to be told from this one");
    Vector residual(against_.row.size());
    std::ranges::copy(solution.evaluation->residual(), residual.begin());
    solution.evaluation->to_relative(residual);
    add_scaled(
        solution.point, -1,
        ConstSpan(solve(*solution.evaluation, residual,
                        std::max(0.1 * curve.tolerance() / solution.largest_residual(), 1e-6)))
            .first(solution.point.size()));
  }
  return {segment_.with_interpolated_tangent(std::move(solution), fraction),
          segment_.parameter_change(fraction, uncertainty_ + std::pow(segment_.bend(), 2))};
}

}  // namespace shiftback

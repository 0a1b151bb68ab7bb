#include <shiftback/branch/branch_point_test.hpp>

#include <shiftback/algebra/zero.hpp>
#include <shiftback/branch/null_vectors.hpp>
#include <shiftback/error/error.hpp>

namespace shiftback {
namespace {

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

BranchPointTest::BranchPointTest(Corrector& corrector, const Segment& segment)
    : corrector_(corrector), segment_(segment) {
  seek_zero(nullptr);
  if (!zero_) seek_zero(&corrector.linear_solver());
}

/// With a solver, the borders come from the true Jacobian.
void BranchPointTest::seek_zero(LinearSolver* solver) {
  constexpr double accuracy = 1e-5;

  const SoftMode first = soft_mode(segment_.from(), solver);
  const SoftMode second = soft_mode(segment_.to(), solver);
  against_ = border_against(segment_.to(),
                            (first.response > second.response ? first : second).direction, 0, 2);
  const double tolerance = std::clamp(
      accuracy / std::min(first.response, second.response) / spread_of_units(segment_.to()), 1e-12,
      accuracy);

  const double for_sign = 1e3 * tolerance;
  const std::pair ends{value(*segment_.from().evaluation, for_sign),
                       value(*segment_.to().evaluation, for_sign)};
  if ((ends.first < 0) == (ends.second < 0)) return;
  std::vector<std::pair<double, double>> samples{{0, ends.first}, {1, ends.second}};
  const auto sample = [&](double fraction) {
    const double here =
        value(*corrector_.curve().evaluate(segment_.interpolate(fraction)), tolerance);
    const auto [other, there] = std::ranges::min(
        samples, {}, [=](const auto& known) { return std::abs(known.first - fraction); });
    samples.emplace_back(fraction, here);
    // The nearest secant is too steep beside a pole, and the whole one beside a second zero.
    const double rest = here * (fraction - other) / (here - there);
    zero_ = std::clamp(fraction - rest, 0.0, 1.0);
    uncertainty_ = accuracy + std::max(std::abs(rest), std::abs(here / (ends.second - ends.first)));
    return uncertainty_ < 2 * accuracy ? 0 : here;
  };
  zero_ = ends.first / (ends.first - ends.second);
  find_zero(sample, {0, 1}, ends, accuracy / 10);
  if (!(uncertainty_ < 0.01)) zero_.reset();  // it is a pole
}

/// The share of the border's column that a solution needs which its row does not miss.
double BranchPointTest::value(const Evaluation& at, double tolerance) const {
  Vector unit(against_.row.size());
  unit.back() = 1;
  return corrector_.linear_solver()
      .solve(at, {arclength_border(at, segment_.from(), 2), against_}, unit, tolerance)
      .back();
}

/// The place is as accurate as the interpolant. Unless that is straight, it is sought again in an
/// eighth of the segment_.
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
  Curve& curve = corrector_.curve();
  const double fraction = zero_.value();
  auto solution = solution_across(curve, corrector_.linear_solver(), segment_.from(), against_,
                                  segment_.interpolate(fraction), curve.tolerance());
  if (!solution) throw ComputationError("another branch passes too close to be told from this one");
  // The test has a difference by the parameter in it.
  const double of_difference = 1e-6 * std::abs(solution->parameter());
  return {segment_.with_interpolated_tangent(std::move(*solution), fraction),
          of_difference +
              segment_.parameter_change(fraction, uncertainty_ + std::pow(segment_.bend(), 2))};
}

}  // namespace shiftback

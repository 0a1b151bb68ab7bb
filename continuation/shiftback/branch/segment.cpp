#include <shiftback/branch/segment.hpp>

#include <shiftback/algebra/zero.hpp>
#include <shiftback/error/error.hpp>

namespace shiftback {

namespace {

/// How far what is left of the residual moves a point, as a change of the parameter would.
double slack_of_parameter(const Solution& solution) {
  const Evaluation& at = *solution.evaluation;
  return solution.largest_residual() / at.largest_relative(at.parameter_derivative(0));
}

}  // namespace

Segment::Segment(Corrector& corrector, const CurvePoint& from, const CurvePoint& to)
    : corrector_(corrector),
      from_(from),
      to_(to),
      length_(from.distance_to(to.point)),
      end_speed_(length_ / from.inner_product(from.tangent, to.tangent)) {}

double Segment::bend() const {
  const Vector chord = difference(to_.point, from_.point);
  return std::max({from_.angle_between(from_.tangent, to_.tangent),
                   from_.angle_between(from_.tangent, chord),
                   from_.angle_between(to_.tangent, chord)});
}

void Segment::require_smooth() const {
  constexpr double largest_bend = 0.4;
  if (!(bend() <= largest_bend))
    throw ComputationError("the branch turns too sharply to be followed");
}

bool Segment::may_hide_folds() const {
  constexpr double safety = 2;
  const double sign = std::copysign(1.0, from_.heading());
  const double first = sign * length_ * from_.tangent.back();
  const double second = sign * end_speed_ * to_.tangent.back();
  // The slope of the interpolant is a parabola, whose mean is the rise.
  const double lag = (first + second) / 2 - sign * (to_.parameter() - from_.parameter());
  if (second < 0 || !can_reach_zero(first, second, safety * 6 * lag)) return false;
  const double rounding = 1e-12 * std::abs(to_.parameter());
  return lag > rounding + 10 * (slack_of_parameter(from_) + slack_of_parameter(to_));
}

double Segment::parameter_change(double fraction, double uncertainty) const {
  const Index last = std::ssize(from_.point) - 1;
  const double here = interpolate(fraction, last);
  return std::max(std::abs(interpolate(fraction - uncertainty, last) - here),
                  std::abs(interpolate(fraction + uncertainty, last) - here));
}

double Segment::interpolate(double fraction, Index entry) const {
  const double t = fraction;
  const double rise = to_.point[entry] - from_.point[entry];
  return from_.point[entry] + t * t * (3 - 2 * t) * rise +
         t * (1 - t) *
             ((1 - t) * length_ * from_.tangent[entry] - t * end_speed_ * to_.tangent[entry]);
}

Vector Segment::interpolate(double fraction) const {
  Vector point(from_.point.size());
  for (Index i = 0; i < std::ssize(point); ++i) point[i] = interpolate(fraction, i);
  return point;
}

CurvePoint Segment::at(double fraction, Tangent tangent) const {
  Solution solution = corrector_.beyond(from_, interpolate(fraction));
  if (tangent == Tangent::solved)
    return corrector_.with_tangent(std::move(solution), from_.normal());
  return with_interpolated_tangent(std::move(solution), fraction);
}

CurvePoint Segment::with_interpolated_tangent(Solution solution, double fraction) const {
  CurvePoint point{std::move(solution),
                   difference(interpolate(fraction + 1e-3), interpolate(fraction - 1e-3)),
                   from_.weights, from_.space};
  scale(point.tangent, 1 / point.length_of(point.tangent));
  return point;
}

Segment::Located Segment::locate(const std::function<double(const CurvePoint&)>& test,
                                 std::pair<double, double> values, double noise,
                                 Tangent tangent) const {
  struct Sample {
    double fraction;
    double value;
    CurvePoint point;
  };
  Sample best = std::abs(values.first) < std::abs(values.second) ? Sample{0, values.first, from_}
                                                                 : Sample{1, values.second, to_};
  const double rise = std::abs(values.second - values.first);
  const auto sample = [&](double fraction) {
    CurvePoint point = at(fraction, tangent);
    const double value = test(point);
    if (std::abs(value) < std::abs(best.value)) best = {fraction, value, std::move(point)};
    return std::abs(value) <= std::max(noise, 1e-8 * rise) ? 0 : value;
  };
  try {
    find_zero(sample, {0, 1}, values, 1e-7);
  } catch (const ComputationError&) {
    // Newton's method may fail right at a branch point; the nearest point so far then has to do.
    if (std::abs(best.value) > 0.01 * rise) throw;
  }

  double precision = parameter_change(best.fraction, (std::abs(best.value) + noise) / rise);
  if (tangent == Tangent::solved) precision += slack_of_parameter(best.point);  // at a fold
  return {std::move(best.point), precision};
}

Solution Segment::where(Index entry, double value) const {
  Vector guess =
      interpolate(find_zero([&](double fraction) { return interpolate(fraction, entry) - value; },
                            {0, 1}, {from_.point[entry] - value, to_.point[entry] - value}, 1e-12));
  guess[entry] = value;
  return solution_holding(corrector_, std::move(guess), entry, from_.weights);
}

Segment::Located end_of_closure(WaveCurve& curve, Corrector& corrector, const CurvePoint& from,
                                const CurvePoint& to) {
  constexpr double noise = 1e-7;
  const auto validity = [&](const CurvePoint& place) { return curve.validity(place.point); };
  return Segment(corrector, from, to)
      .locate(validity, {validity(from), validity(to)}, noise, Segment::Tangent::interpolated);
}

Solution solution_holding(Corrector& corrector, Vector guess, Index entry, ConstSpan weights) {
  if (entry + 1 == std::ssize(guess)) return corrector.at_parameter(std::move(guess));
  Vector normal(guess.size());
  normal[entry] = std::sqrt(weights[entry]);
  Solution solution = corrector.in_plane(guess, normal);
  solution.point[entry] =
      guess[entry];  // from which the inexact solves leave it a rounding error away
  return solution;
}

}  // namespace shiftback

#include <shiftback/branch/corrector.hpp>
#include <shiftback/branch/null_vectors.hpp>

namespace shiftback {

Newton::Options Corrector::options_for(double step) const {
  constexpr double largest_share_of_step = 1e-3;
  Newton::Options options{.max_steps = most_steps_, .first_forcing_term = 1e-4};
  options.largest_error =
      std::min(options.largest_error, largest_share_of_step * std::abs(step) / curve_.tolerance());
  return options;
}

Corrector::Corrector(Curve& curve, Observer& observer, int most_steps)
    : curve_(curve), newton_(curve, observer), most_steps_(most_steps) {}

Solution Corrector::at_parameter(Vector guess, double step) {
  return newton_.at_parameter(std::move(guess), options_for(step));
}

Solution Corrector::beyond(const CurvePoint& from, Vector guess) {
  const double length = from.distance_to(guess);
  return newton_.along({from.point, from.tangent, from.normal(), length}, std::move(guess),
                       options_for(length));
}

Solution Corrector::stored(Vector point) {
  return newton_.at_parameter(std::move(point), {.max_steps = 8, .largest_error = HUGE_VAL});
}

Solution Corrector::in_plane(const Vector& guess, ConstSpan normal, double step) {
  return newton_.along({guess, normal, normal, 0}, guess, options_for(step));
}

CurvePoint Corrector::centred(Solution solution) {
  CurvePoint result{std::move(solution)};
  result.space = result.evaluation->space();
  result.weights = curve_.centre_on(result);
  result.weights.push_back(std::pow(curve_.parameter_scale(result.parameter()), -2));
  return result;
}

CurvePoint Corrector::with_tangent(Solution solution, const Vector& orientation, double tolerance) {
  CurvePoint result = centred(std::move(solution));
  result.tangent = newton_.tangent(result, orientation, tolerance);
  scale(result.tangent, 1 / result.length_of(result.tangent));
  return result;
}

CurvePoint Corrector::sharpened(CurvePoint point) {
  if (std::abs(point.heading()) >= near_turn) return point;
  // Beside the tip of a side branch, the parameter differs from the tip's by the heading's square.
  const Vector normal = point.normal();
  Solution solution = newton_.polished(point, {point.point, normal, normal, 0},
                                       options_for(point.heading() * point.heading()));
  return with_tangent(std::move(solution), normal);
}

CurvePoint Corrector::heading_for(Solution solution, double change) {
  // Right on a fold the parameter's row alone leaves the matrix singular.
  constexpr double generic_share = 1e-3;
  CurvePoint result = centred(std::move(solution));
  result.tangent = generic_direction(result, 0);
  scale(result.tangent, generic_share);
  result.tangent.back() = 1 / std::sqrt(result.weights.back());
  result.tangent = newton_.tangent(result, result.normal(), rough_tolerance);
  scale(result.tangent, 1 / result.length_of(result.tangent));
  if (std::abs(result.heading()) < near_turn) result = with_tangent(result, result.normal());
  if (change * result.tangent.back() < 0) scale(result.tangent, -1);
  return result;
}

CurvePoint Corrector::with_direction(Solution solution, ConstSpan tangent) {
  CurvePoint result = centred(std::move(solution));
  result.tangent.assign(tangent.begin(), tangent.end());
  scale(result.tangent, 1 / result.length_of(tangent));
  return result;
}

}  // namespace shiftback

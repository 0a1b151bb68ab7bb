#include <shiftback/branch/corrector.hpp>

namespace shiftback {
namespace {

/// A prediction is close, so Newton's method either converges at once or the step is too long.
Newton::Options options_for(double step, const Curve& curve) {
  constexpr double largest_share_of_step = 1e-3;
  Newton::Options options{.max_steps = 8, .first_forcing_term = 1e-4};
  options.largest_error =
      std::min(options.largest_error, largest_share_of_step * std::abs(step) / curve.tolerance());
  return options;
}

}  // namespace

Corrector::Corrector(Curve& curve, Observer& observer) : curve_(curve), newton_(curve, observer) {}

Solution Corrector::at_parameter(Vector guess, double step) {
  return newton_.at_parameter(std::move(guess), options_for(step, curve_));
}

Solution Corrector::beyond(const CurvePoint& from, Vector guess) {
  const double length = from.distance_to(guess);
  return newton_.along({from.point, from.tangent, from.normal(), length}, std::move(guess),
                       options_for(length, curve_));
}

Solution Corrector::stored(Vector point) {
  return newton_.at_parameter(std::move(point), {.max_steps = 8, .largest_error = HUGE_VAL});
}

Solution Corrector::in_plane(const Vector& guess, ConstSpan normal, double step) {
  return newton_.along({guess, normal, normal, 0}, guess, options_for(step, curve_));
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

CurvePoint Corrector::heading_for(Solution solution, double change) {
  Vector orientation(solution.point.size());
  orientation.back() = std::copysign(1 / curve_.parameter_scale(solution.parameter()), change);
  return with_tangent(std::move(solution), orientation);
}

CurvePoint Corrector::with_direction(Solution solution, ConstSpan tangent) {
  CurvePoint result = centred(std::move(solution));
  result.tangent.assign(tangent.begin(), tangent.end());
  scale(result.tangent, 1 / result.length_of(tangent));
  return result;
}

CurvePoint Corrector::across(Solution solution, ConstSpan known) {
  CurvePoint result = with_direction(std::move(solution), known);
  Vector along_known = result.normal();
  along_known.push_back(0);

  // With the known direction ruled out, one null vector is left. Nearly any border removes that
  // singularity too, and then the solution that the border's row does not miss is the null vector.
  // A second pass takes the first one's result as the row, which is better conditioned.
  const Evaluation& at = *result.evaluation;
  const Vector by_parameter = at.parameter_derivative(0);
  const Index size = std::ssize(result.point);
  const Index rows = size - 1;
  Vector column(rows);
  result.tangent.assign(size, 0);
  for (Index i = 0; i < size; ++i) {
    if (result.weights[i] == 0) continue;
    const Index place = result.space.whole_position(i);
    const double any = std::sin(0.7 + 1e-3 * place * place);
    result.tangent[i] = any / std::sqrt(result.weights[i]);
    if (i < rows) column[i] = any;
  }
  at.from_relative(column);
  Vector last_unit_vector(size + 1);
  last_unit_vector.back() = 1;
  for (int pass = 0; pass < 2; ++pass) {
    scale(result.tangent, 1 / result.length_of(result.tangent));
    Vector row = result.normal();
    row.push_back(0);
    result.tangent = newton_.linear_solver().solve(at, {{by_parameter, along_known}, {column, row}},
                                                   last_unit_vector, 1e-6);
    result.tangent.pop_back();
  }
  scale(result.tangent, 1 / result.length_of(result.tangent));
  return result;
}

}  // namespace shiftback

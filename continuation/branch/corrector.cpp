#include <shiftback/branch/corrector.hpp>

namespace shiftback {
namespace {

/// A prediction is close, so Newton's method either converges at once or the step is too long.
constexpr Newton::Options near_solution{.max_steps = 8, .first_forcing_term = 1e-3};

constexpr double tangent_tolerance = 1e-6;

}  // namespace

Corrector::Corrector(Curve& curve, double parameter_scale, Observer& observer)
    : curve_(curve),
      parameter_weight_(1 / (parameter_scale * parameter_scale)),
      newton_(curve, observer) {}

Solution Corrector::at_parameter(Vector guess) {
  return newton_.at_parameter(std::move(guess), near_solution);
}

Solution Corrector::along(const CurvePoint& origin, Vector guess) {
  return newton_.in_plane(std::move(guess), origin.normal(), near_solution);
}

CurvePoint Corrector::with_tangent(Solution solution, Vector orientation) {
  CurvePoint result{std::move(solution)};
  result.weights = curve_.centre_on(result);
  result.weights.push_back(parameter_weight_);

  const Evaluation& at = *result.evaluation;
  Vector last_unit_vector(result.point.size());
  last_unit_vector.back() = 1;
  result.tangent =
      newton_.linear_solver().solve(at, {{at.parameter_derivative(), std::move(orientation)}},
                                    last_unit_vector, tangent_tolerance);
  scale(result.tangent, 1 / result.length_of(result.tangent));
  return result;
}

}  // namespace shiftback

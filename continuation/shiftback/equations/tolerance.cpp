#include <shiftback/equations/tolerance.hpp>

#include <shiftback/problem/scales.hpp>

namespace shiftback {
namespace {

/// The single terms of the equations, and the errors of a guess, are faster than the wave's own
/// rate by about this factor.
constexpr double pace_of_terms = 10;

/// A residual is reported in the model's own units, and is held to the tolerance in those too, if
/// that takes no more than this factor.
constexpr double most_tightening = 1e-3;

/// A coarse step cannot show a faster rate than its own.
double residual_rate(const WaveProblem& problem) {
  return std::min(pace_of_terms * problem.scales().rate, 1 / problem.stepper->duration());
}

/// Per field.
Vector noise_of_residual(const WaveProblem& problem, ConstSpan state) {
  const Layout& layout = problem.layout();
  Vector noise(layout.field_count());
  for (Index f = 0; f < layout.field_count(); ++f) {
    noise[f] = problem.attainable_tolerance(layout.ranks().max(max_norm(layout.field(state, f))));
  }
  return noise;
}

}  // namespace

double attainable_tolerance(const WaveProblem& problem, ConstSpan state) {
  return relative_size(noise_of_residual(problem, state), field_scales(problem, state)) /
         residual_rate(problem);
}

Tolerance tolerance_near(const WaveProblem& problem, ConstSpan state, const Vector& scales,
                         std::optional<double> period) {
  const Vector noise = noise_of_residual(problem, state);
  Vector units = scales;
  scale(units, period ? 1 / *period : residual_rate(problem));
  const double relative = std::max(problem.solver.tolerance, relative_size(noise, units));
  for (std::size_t f = 0; f < units.size(); ++f)
    units[f] = std::min(units[f], std::max({1.0, most_tightening * units[f], noise[f] / relative}));
  const double least = relative_size(noise, units);
  return {std::move(units), relative, least};
}

}  // namespace shiftback

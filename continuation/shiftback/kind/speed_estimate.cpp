#include <shiftback/kind/speed_estimate.hpp>

#include <shiftback/equations/phase_condition.hpp>
#include <shiftback/map/shift.hpp>
#include <shiftback/map/shift_back_map.hpp>

namespace shiftback {

double estimated_speed(const WaveProblem& problem, ConstSpan state) {
  if (problem.wave.speed.rule == Speed::Rule::prescribed) return problem.wave.speed.value;
  if (problem.wave.speed_guess) return *problem.wave.speed_guess;
  const Layout& layout = problem.layout();
  const Domain free_ends = Domain::open(std::vector<Ends>(layout.fields.size()));
  Vector image(state.size());
  ShiftBackMap(problem, problem.parameters, {0, free_ends}, state, ShiftBackMap::Derivative::none)
      .image(image);
  Vector buffer;
  const Vector after = [&] {
    const ConstSpan on_window = layout.widened(image, buffer);
    return Vector(on_window.begin(), on_window.end());
  }();

  // The shift that meets the phase condition, by Newton's method. A drift may carry a steep guess
  // over many times its width, where one linear step would fall far short.
  const PhaseCondition phase(layout, state, field_scales(problem, state));
  const double longest_step = std::max(1.0, front_of(problem, state).width / (2 * layout.grid.dx));
  const double longest = std::min(problem.longest_shift(), layout.grid.sites / 4) - 6.0;
  double sites = 0;
  for (double step = HUGE_VAL, left = 2 * longest;
       std::abs(step) > 1e-3 * std::max(std::abs(sites), 1e-3) && left > 0; --left) {
    shift_stencil(ShiftMethod::high_order, sites)
        .apply(layout, free_ends, layout.window(), after, image);
    const double offset = phase.value(image);
    shift_stencil_derivative(ShiftMethod::high_order, sites)
        .apply(layout, free_ends, layout.window(), after, image);
    const double slope = layout.space().dot(phase.gradient(), image);
    step = std::abs(offset) < slope * longest_step ? -offset / slope
                                                   : -std::copysign(longest_step, offset);
    if (std::abs(sites + step) > longest) break;
    sites += step;
  }
  return sites * layout.grid.dx / problem.stepper->duration();
}

}  // namespace shiftback

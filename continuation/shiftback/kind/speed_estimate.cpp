#include <shiftback/kind/speed_estimate.hpp>

#include <shiftback/map/shift.hpp>
#include <shiftback/map/shift_back_map.hpp>
#include <shiftback/problem/uniform_pde.hpp>

namespace shiftback {

Domain free_ends(const WaveProblem& problem) {
  return problem.wave.is_periodic ? problem.closed_domain()
                                  : Domain::open(std::vector<Ends>(problem.layout().fields.size()));
}

double displacement(const WaveProblem& problem, const PhaseCondition& phase, ConstSpan state) {
  const Layout& layout = problem.layout();
  return layout.grid.dx *
         displacement_near(layout, free_ends(problem), phase, state, front_of(problem, state).width,
                           0, std::min(problem.longest_shift() - 6.0, layout.grid.sites / 4.0));
}

double displacement_near(const Layout& layout, const Domain& domain, const PhaseCondition& phase,
                         ConstSpan state, double width, double start, double reach) {
  // By Newton's method. A drift may carry a steep guess over many times its width, where one linear
  // step would fall far short.
  const double longest_step = std::max(1.0, width / (2 * layout.grid.dx));
  Vector buffer;
  const ConstSpan on_window = layout.widened(state, buffer);
  Vector image(state.size());
  double sites = start;
  for (double step = HUGE_VAL, left = 2 * reach;
       std::abs(step) > 1e-3 * std::max(std::abs(sites - start), 1e-3) && left > 0; --left) {
    shift_stencil(ShiftMethod::high_order, sites)
        .apply(layout, domain, layout.window(), on_window, image);
    const double offset = phase.value(image);
    shift_stencil_derivative(ShiftMethod::high_order, sites)
        .apply(layout, domain, layout.window(), on_window, image);
    const double slope = layout.space().dot(phase.gradient(), image);
    step = std::abs(offset) < slope * longest_step ? -offset / slope
                                                   : -std::copysign(longest_step, offset);
    if (std::abs(sites + step - start) > reach) break;
    sites += step;
  }
  return sites;
}

double pace_of(const WaveProblem& problem, const Wave& wave) {
  const Front front = front_of(problem, wave.state);
  const Vector in_front = problem.layout().values_at(wave.state, front.site);
  const double drift = UniformPde::about(problem, wave.parameters, in_front).drift(front.field);
  const Scales& scales = problem.scales();
  // The scales may be those of the start of a branch, where the front had another width.
  const double diffusive =
      scales.speed() * scales.diffusive_rate / scales.rate * scales.width / front.width;
  return std::max(std::abs(wave.speed - drift), diffusive);
}

double estimated_speed(const WaveProblem& problem, ConstSpan state) {
  if (problem.wave.speed.rule == Speed::Rule::prescribed) return problem.wave.speed.value;
  if (problem.wave.speed_guess) return *problem.wave.speed_guess;
  const Layout& layout = problem.layout();
  Vector after(state.size());
  ShiftBackMap(problem, problem.parameters, {0, free_ends(problem)}, state,
               ShiftBackMap::Derivative::none)
      .image(after);
  return displacement(problem, PhaseCondition(layout, state, field_scales(problem, state)), after) /
         problem.stepper->duration();
}

}  // namespace shiftback

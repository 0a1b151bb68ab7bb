#include <shiftback/wave/approach.hpp>

#include <shiftback/kind/profile_checks.hpp>
#include <shiftback/problem/scales.hpp>
#include <shiftback/wave/simulate.hpp>

#include <fmt/format.h>

namespace shiftback {
namespace {

/// Enough to spread a step over some fifty sites.
constexpr int coarse_steps_to_smooth = 200;

struct Settled {
  Vector state;
  bool has_steady_speed;
};

Settled settled(const WaveProblem& problem, ConstSpan guess, double time, Observer& observer) try {
  WaveSimulation simulation(problem, guess);
  simulation.run(time, observer);
  Settled result{simulation.wave().state, simulation.has_settled()};
  problem.calibrate(problem.parameters, result.state);
  return result;
} catch (const Collapse& error) {
  throw ComputationError("as it settled, " + error.cause(),
                         error.cure() + ". An unstable wave is found only with wave.settle = 0");
}

/// If the model fails from the start itself, that is the cause of whatever followed.
void require_sound_steps(const WaveProblem& problem, ConstSpan start) {
  const Layout& layout = problem.layout();
  Vector buffer;
  problem.require_no_breakdown(problem.parameters,
                               problem.step_window(Domain::between_walls(layout), 0),
                               layout.widened(start, buffer));
  for (const Side side : both_sides) {
    const Dispersion dispersion = problem.dispersion(
        problem.parameters, layout.values_at(start, end_site(layout.grid, side)));
    const Complex multiplier = std::exp(dispersion.rates(0).front() * dispersion.time);
    if (multiplier.real() >= -1) continue;
    throw ComputationError(
        fmt::format("each time step multiplies a disturbance of the state {} by {:.3g}",
                    key_of(side), multiplier.real()),
        "Lower lattice.dt, since a step must be short against the fastest reaction");
  }
}

std::string advice_to_settle(const WaveProblem& problem) {
  constexpr double times_of_front = 200;
  // A step has no width, so its time is that of a front which the domain would suit.
  const Scales& scales = problem.scales();
  const double width = std::max(scales.width, problem.layout().grid.length() / 20);
  const double time = times_of_front * std::pow(width / scales.width, 2) / scales.rate;
  return fmt::format(
      "Let the guess settle first, with wave.settle = {:g} or so. An unstable wave needs a nearer "
      "guess instead, or a branch from a stable one",
      std::stod(fmt::format("{:.0e}", time)));
}

std::string advice_after_settling(const WaveProblem& problem, const Settled& start) {
  const auto warnings = kind_of(problem).profile_warnings(
      problem, {.state = start.state, .parameters = problem.parameters});
  if (!warnings.empty()) return "After settling, " + warnings.front().text;
  if (!start.has_steady_speed)
    return "Its speed had not settled: raise wave.settle, and if the speed keeps swinging in a "
           "simulation, the wave pulsates and must be reached along a branch";
  return "Its foremost front had settled, so see with simulate whether all parts of it move at one "
         "speed; if they do, solve at other parameters and continue from there";
}

/// A guess with a step in it asks for no wave in particular, so it may be smoothed unasked.
std::optional<Wave> after_smoothing(const WaveProblem& problem, ConstSpan guess,
                                    Observer& observer) try {
  if (!problem.wave.has_far_field() || resolution_warnings(problem, guess).empty())
    return std::nullopt;
  const double time = coarse_steps_to_smooth * problem.stepper->duration();
  return kind_of(problem).find(problem, settled(problem, guess, time, observer).state, observer);
} catch (const ComputationError&) {
  return std::nullopt;
}

}  // namespace

Wave approach(const WaveProblem& problem, const Vector& guess, Observer& observer) {
  std::optional<Settled> start;
  if (problem.wave.settle > 0) start = settled(problem, guess, problem.wave.settle, observer);
  const Vector& state = start ? start->state : guess;
  try {
    return kind_of(problem).find(problem, state, observer);
  } catch (const ComputationError& error) {
    problem.calibrate(problem.parameters, state);
    require_sound_steps(problem, state);
    if (start) throw error.within("", advice_after_settling(problem, *start));
    const std::string advice = advice_to_settle(problem);
    if (auto wave = after_smoothing(problem, guess, observer)) return std::move(*wave);
    throw error.within("", advice);
  }
}

}  // namespace shiftback

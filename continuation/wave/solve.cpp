#include <shiftback/wave/solve.hpp>

#include <shiftback/result/measures.hpp>
#include <shiftback/solver/newton.hpp>
#include <shiftback/wave/simulate.hpp>
#include <shiftback/wave/soundness.hpp>
#include <shiftback/wave/wave_equations.hpp>

#include <fmt/core.h>

namespace shiftback {
namespace {

/// The translation that best explains what one coarse step does to the state.
double estimate_speed(const WaveProblem& problem, ConstSpan state) {
  Vector after(state.size());
  problem.stepper->advance(problem.parameters, state, after);
  problem.layout().require_finite(after);
  Vector slope(state.size());
  problem.layout().differentiate(state, slope);
  return -dot(difference(after, state), slope) / (dot(slope, slope) * problem.stepper->duration());
}

Vector settled(const WaveProblem& problem, ConstSpan guess, Observer& observer) {
  if (problem.wave.settle == 0) return {guess.begin(), guess.end()};
  WaveSimulation simulation(problem, guess);
  simulation.run(problem.wave.settle, observer);
  return simulation.wave().state;
}

Wave solve_from(const WaveProblem& problem, ConstSpan guess, Observer& observer) {
  const double size = amplitude(problem.layout(), guess);
  if (size == 0) throw ComputationError("the guess is uniform, and so is no wave");
  WaveEquations equations(problem, guess);
  Wave start{.state = settled(problem, guess, observer), .parameters = problem.parameters};
  equations.set_reference(start.state);
  if (equations.extra_unknown() == ExtraUnknown::speed) {
    const auto& given = problem.wave.speed_guess;
    start.speed = given ? *given : estimate_speed(problem, start.state);
  }
  Wave wave = equations.wave_at(
      Newton(equations, observer)
          .at_parameter(equations.point_of(start), {.max_steps = problem.solver.max_iterations}));
  require_wave(problem.layout(), wave.state, size);
  return wave;
}

}  // namespace

Wave solve(const WaveProblem& problem, ConstSpan guess, Observer& observer) {
  try {
    Wave wave = solve_from(problem, guess, observer);
    for (const Doubt& doubt : doubts_about(problem, wave)) observer.warning(doubt.text);
    return wave;
  } catch (const ComputationError& error) {
    throw ComputationError(fmt::format(
        "no wave found from the guess: {}. Try a guess nearer to the wave, let it settle first "
        "(wave.settle), or solve at other parameters and continue from there",
        error.what()));
  }
}

}  // namespace shiftback

#include <shiftback/wave/solve.hpp>

#include <shiftback/kind/wave_kind.hpp>
#include <shiftback/wave/simulate.hpp>

#include <fmt/core.h>

namespace shiftback {
namespace {

Vector settled(const WaveProblem& problem, Vector guess, Observer& observer) {
  if (problem.wave.settle == 0) return guess;
  WaveSimulation simulation(problem, guess);
  simulation.run(problem.wave.settle, observer);
  Vector state = simulation.wave().state;
  problem.calibrate(problem.parameters, state);
  return state;
}

}  // namespace

void prepare(const WaveProblem& problem, ConstSpan guess) {
  const Layout& layout = problem.layout();
  if (std::ssize(guess) != layout.size()) {
    throw InputError(fmt::format("the guess has {} values, but {} fields on {} sites need {}",
                                 guess.size(), layout.field_count(), layout.grid.sites,
                                 layout.size()));
  }
  problem.calibrate(problem.parameters, guess);
  kind_of(problem).check_settings(problem, guess);
}

Wave solve(const WaveProblem& problem, ConstSpan guess, Observer& observer) {
  const WaveKind& kind = kind_of(problem);
  try {
    prepare(problem, guess);
    Wave wave =
        kind.find(problem, settled(problem, kind.adapted(problem, guess), observer), observer);
    for (const Warning& warning : kind.warnings(problem, wave)) observer.warning(warning.text);
    return wave;
  } catch (const ComputationError& error) {
    throw ComputationError(fmt::format(
        "no wave found from the guess: {}. Try a guess nearer to the wave, let it settle first "
        "(wave.settle), or solve at other parameters and continue from there",
        error.what()));
  }
}

}  // namespace shiftback

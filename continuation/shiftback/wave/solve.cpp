#include <shiftback/wave/solve.hpp>

#include <shiftback/kind/neutral_modes.hpp>
#include <shiftback/kind/wave_kind.hpp>
#include <shiftback/problem/memory.hpp>
#include <shiftback/wave/fitting.hpp>

#include <fmt/format.h>

namespace shiftback {

void prepare(const WaveProblem& problem, ConstSpan guess) {
  const Layout& layout = problem.layout();
  if (std::ssize(guess) != layout.size()) {
    throw InputError(fmt::format("the guess has {} values, but {} fields on {} sites need {}",
                                 guess.size(), layout.field_count(), layout.grid.sites,
                                 layout.size()));
  }
  require_memory(problem);
  problem.calibrate(problem.parameters, guess);
  kind_of(problem).check_settings(problem, guess);
}

Wave solve(const WaveProblem& problem, ConstSpan guess, Observer& observer) {
  const WaveKind& kind = kind_of(problem);
  try {
    prepare(problem, guess);
    Wave wave = fitted_wave(problem, kind.adapted(problem, guess), observer);
    const WaveProblem own = calibrated_for(problem, wave);
    wave = with_neutral_modes(own, std::move(wave));
    kind.vouch_for(own, wave, true, observer);
    for (const Warning& warning : kind.warnings(own, wave)) observer.warning(warning.text);
    return wave;
  } catch (const ComputationError& error) {
    throw error.within("no wave found from the guess: ");
  }
}

}  // namespace shiftback

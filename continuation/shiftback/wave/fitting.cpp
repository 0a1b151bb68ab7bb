#include <shiftback/wave/fitting.hpp>

#include <shiftback/kind/profile_checks.hpp>
#include <shiftback/kind/wave_kind.hpp>
#include <shiftback/mesh/choice.hpp>
#include <shiftback/wave/approach.hpp>

#include <utility>

namespace shiftback {
namespace {

/// The wave of a domain that is too short may be of another regime, so it is sought anew.
Wave found_after(const WaveProblem& problem, const Wave& wave, const Move& move,
                 Observer& observer) {
  WaveProblem next = problem.on(move.mesh);
  next.wave.settle = 0;
  next.wave.speed_guess = wave.speed;
  if (wave.modulation) next.wave.period_guess = wave.modulation->period;
  const Vector guess = moved_wave(problem, next, wave, move.offset).state;
  next.calibrate(next.parameters, guess);
  CostOnly cost(observer);
  return approach(next, guess, cost);
}

/// In a domain that is much too short there may be no solution at all. A black box is spared the
/// calls.
Wave first_wave(const WaveProblem& problem, const Vector& guess, Observer& observer) {
  try {
    return approach(problem, guess, observer);
  } catch (const ComputationError&) {
    if (!problem.adaptation.grows || !problem.wave.has_open_ends() ||
        !problem.stepper->is_linearization_exact())
      throw;
    const auto failure = std::current_exception();
    try {
      const double length = problem.layout().grid.length();
      const Move move = move_by(problem, {2 * length, length});
      const WaveProblem longer = problem.on(move.mesh);
      const Vector start =
          moved_wave(problem, longer, {.state = guess, .parameters = problem.parameters},
                     move.offset)
              .state;
      longer.calibrate(longer.parameters, start);
      return approach(longer, start, observer);
    } catch (const ComputationError&) {
      std::rethrow_exception(failure);
    }
  }
}

}  // namespace

std::optional<Wave> refitted_wave(const WaveProblem& problem, const Wave& wave, MeshErrors errors,
                                  Observer& observer) {
  constexpr int most_moves = 12;
  std::optional<Wave> fitted;
  for (int count = 0; count < most_moves; ++count) {
    const Wave& latest = fitted ? *fitted : wave;
    const WaveProblem here = calibrated_for(problem, latest);
    const auto move = better_mesh(here, latest, std::exchange(errors, {}));
    if (!move) break;
    try {
      fitted = found_after(here, latest, *move, observer);
    } catch (const ComputationError&) {
      break;  // the warnings and checks of the last one will tell
    }
  }
  return fitted;
}

Wave fitted_wave(const WaveProblem& problem, const Vector& guess, Observer& observer) {
  Wave wave = first_wave(problem, guess, observer);
  if (!problem.adaptation.is_on()) return wave;
  return refitted_wave(problem, wave, {}, observer).value_or(wave);
}

}  // namespace shiftback

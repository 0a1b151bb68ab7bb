#include <shiftback/wave/fitting.hpp>

#include <shiftback/kind/profile_checks.hpp>
#include <shiftback/kind/wave_kind.hpp>
#include <shiftback/mesh/choice.hpp>
#include <shiftback/wave/approach.hpp>

namespace shiftback {
namespace {

/// The wave of a domain that is too short may be of another regime, so it is sought anew.
Wave found_after(const WaveProblem& problem, const Wave& wave, const Move& move,
                 Observer& observer) {
  WaveProblem next = problem.on(move.mesh);
  next.wave.settle = 0;
  next.wave.speed_guess = wave.speed;
  const Vector guess = moved_wave(problem, next, wave, move.offset).state;
  next.calibrate(next.parameters, guess);
  return approach(next, guess, observer);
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

Wave fitted_wave(const WaveProblem& problem, const Vector& guess, Observer& observer) {
  constexpr int most_moves = 12;
  Wave wave = first_wave(problem, guess, observer);
  for (int count = 0; count < most_moves; ++count) {
    const WaveProblem here = calibrated_for(problem, wave);
    const auto move = better_mesh(here, wave);
    if (!move) break;
    try {
      wave = found_after(here, wave, *move, observer);
    } catch (const ComputationError&) {
      break;  // the warnings and checks of the last one will tell
    }
  }
  return wave;
}

}  // namespace shiftback

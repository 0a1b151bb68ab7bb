#include <shiftback/wave/solve.hpp>

#include <shiftback/coarse/noise.hpp>
#include <shiftback/equations/tolerance.hpp>
#include <shiftback/kind/converge.hpp>
#include <shiftback/kind/neutral_modes.hpp>
#include <shiftback/kind/wave_kind.hpp>
#include <shiftback/mesh/limit.hpp>
#include <shiftback/problem/memory.hpp>
#include <shiftback/wave/fitting.hpp>
#include <shiftback/wave/mean_solution.hpp>

#include <fmt/format.h>

namespace shiftback {

namespace {

Wave vouched_for(const WaveProblem& problem, Wave wave, Observer& observer) {
  const WaveProblem own = calibrated_for(problem, wave);
  wave = with_neutral_modes(own, std::move(wave));
  kind_of(own).vouch_for(own, wave, true, observer);
  return wave;
}

Wave checked_wave(const WaveProblem& problem, ConstSpan guess, Observer& observer) try {
  prepare(problem, guess);
  if (problem.stepper->is_random())
    return mean_solution(problem, {guess.begin(), guess.end()}, observer);
  return vouched_for(
      problem, fitted_wave(problem, kind_of(problem).adapted(problem, guess), observer), observer);
} catch (const ComputationError& error) {
  throw error.within("no wave found from the guess: ");
}

/// A tolerance that is raised to the noise must not accept the guess.
void require_quiet_steps(const WaveProblem& problem, ConstSpan guess) {
  // The speed may be off by some hundred times this.
  constexpr double most_attainable = 1e-4;
  const CoarseStepper& stepper = *problem.stepper;
  if (stepper.is_random() || stepper.noise() <= noise_beyond_rounding ||
      attainable_tolerance(problem, guess) <= most_attainable)
    return;
  throw rough_stepper(fmt::format(
      "its noise of {:.1g} hides what the wave does in so short a duration", stepper.noise()));
}

void warn_of(const WaveProblem& problem, const Wave& wave, Observer& observer) {
  for (const Warning& warning : kind_of(problem).warnings(calibrated_for(problem, wave), wave))
    observer.warning(warning.text);
}

std::vector<Warning> extrapolate(const WaveProblem& problem, ContinuumLimit& limit,
                                 BranchPoint& point, Observer& observer) try {
  const auto find = [&](const Move& move) {
    const WaveProblem other = problem.on(move.mesh);
    return BranchPoint{
        .wave = converge(other, moved_wave(problem, other, point.wave, move.offset), observer)};
  };
  return limit.extrapolate(problem, point, find, {});
} catch (const ComputationError& error) {
  throw error.within(
      "the wave has no continuum limit: ",
      "It may lie next to a fold, so reach it along a branch; or it may be the lattice's own");
}

}  // namespace

void prepare(const WaveProblem& problem, ConstSpan guess) {
  const Layout& layout = problem.layout();
  if (std::ssize(guess) != layout.size()) {
    throw InputError(fmt::format("the guess has {} values, but {} fields on {} sites need {}",
                                 guess.size(), layout.field_count(), layout.grid.sites,
                                 layout.size()));
  }
  require_memory(problem);
  problem.calibrate(problem.parameters, guess);
  require_quiet_steps(problem, guess);
  kind_of(problem).check_settings(problem, guess);
}

Wave solve_on_mesh(const WaveProblem& problem, ConstSpan guess, Observer& observer) {
  Wave wave = checked_wave(problem, guess, observer);
  warn_of(problem, wave, observer);
  return wave;
}

Wave solve(const WaveProblem& problem, ConstSpan guess, Observer& observer) {
  if (!problem.adaptation.accuracy) return solve_on_mesh(problem, guess, observer);
  // The limit shows the error of the mesh, which may then turn out too coarse or too short.
  constexpr int most_rounds = 4;
  Wave wave = checked_wave(problem, guess, observer);
  if (wave.sampling) {
    warn_of(problem, wave, observer);
    return wave;
  }
  for (int round = 1;; ++round) {
    const WaveProblem own = calibrated_for(problem, wave);
    ContinuumLimit limit;
    BranchPoint point{.type = PointType::end, .wave = wave};
    const auto warnings = extrapolate(own, limit, point, observer);
    const MeshErrors errors = limit.errors_of(own.mesh());
    const bool is_poor = errors.lattice > 1 || errors.domain > 1;
    if (auto better = is_poor && round < most_rounds ? refitted_wave(own, wave, errors, observer)
                                                     : std::nullopt) {
      wave = vouched_for(problem, std::move(*better), observer);
      continue;
    }
    warn_of(own, wave, observer);
    for (const Warning& warning : warnings) observer.warning(warning.text);
    return std::move(point.wave);
  }
}

}  // namespace shiftback

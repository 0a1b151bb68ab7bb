#include <shiftback/wave/mean_solution.hpp>

#include <shiftback/kind/mean_wave.hpp>
#include <shiftback/kind/wave_kind.hpp>
#include <shiftback/sampling/mean_of_simulation.hpp>
#include <shiftback/wave/approach.hpp>
#include <shiftback/wave/room_ahead.hpp>

#include <fmt/format.h>

namespace shiftback {
namespace {

Wave vouched_mean(const WaveProblem& problem, Wave wave, Observer& observer) {
  kind_of(problem).check_state(problem, wave.state);
  kind_of(problem).vouch_for(problem, wave, false, observer);
  return wave;
}

/// The approximation's own wave is the best start, unless the guess comes with its speed, as a
/// stored wave does. If the approximation misleads from both, a simulation needs none.
Wave guided_mean(const WaveProblem& problem, const Wave& guess, Observer& observer) {
  std::vector<std::function<Wave()>> ways{
      [&] {
        const Wave start = wave_of_approximation(problem, guess.state);
        return mean_wave(problem, start, {}, Budget::for_wave(problem), observer).wave;
      },
      [&] { return kind_of(problem).find(problem, guess.state, observer); }};
  if (problem.wave.speed_guess) std::ranges::reverse(ways);
  for (const auto& way : ways) {
    try {
      return vouched_mean(problem, way(), no_observer());
    } catch (const ComputationError&) {
      continue;
    }
  }
  observer.warning(
      "the approximate PDE does not lead to a wave of the stepper, so this one comes from a "
      "simulation, and may be far from the guess");
  return vouched_mean(problem,
                      mean_of_simulation(problem, guess, Budget::for_wave(problem), observer).wave,
                      observer);
}

/// For the same simulated time, and so with about the same error.
std::optional<Wave> with_longer_steps(const WaveProblem& problem, const Wave& wave, int factor,
                                      Observer& observer) try {
  constexpr long fewest_calls = 100;
  WaveProblem longer = problem.on({problem.mesh().grid, factor * problem.mesh().dt});
  const Budget budget{std::max(wave.sampling.value().calls / factor, fewest_calls), 0,
                      Budget().fewest_rounds / factor};
  return vouched_mean(longer, mean_wave(longer, wave, {}, budget, observer).wave, no_observer());
} catch (const ComputationError&) {
  return std::nullopt;
} catch (const StepperError&) {
  return std::nullopt;  // it was not written for that duration
}

/// Each lifting forgets the correlations that the particles have built up.
void estimate_bias(const WaveProblem& problem, Wave& wave, Observer& observer) {
  constexpr double significant = 3;
  Sampling& own = wave.sampling.value();
  for (const int factor : {4, 2}) {
    const auto other = with_longer_steps(problem, wave, factor, observer);
    if (!other) continue;
    const Sampling::Bias bias{wave.speed - other->speed,
                              std::hypot(own.speed_error, other->sampling.value().speed_error)};
    const bool is_clear = std::abs(bias.value) > significant * bias.error;
    // A program that ignores the duration seems so many times slower.
    if (is_clear && std::abs(factor * other->speed - wave.speed) < std::abs(bias.value) / 2) break;
    own.lifting_bias = bias;
    if (is_clear) {
      observer.warning(fmt::format(
          "with {} times the duration the speed is {:.5g}, so lifting biases it by {:.2g} or more, "
          "beyond its standard error; raise stepper.duration",
          factor, other->speed, bias.value));
    }
    return;
  }
  observer.warning(
      "the bias of lifting is unknown, since the stepper gave no such wave with a longer duration");
}

}  // namespace

Wave mean_solution(const WaveProblem& problem, const Vector& guess, Observer& observer) {
  const Wave start{.state = settled_guess(problem, guess, observer),
                   .parameters = problem.parameters};
  kind_of(problem).check_state(problem, start.state);
  Wave wave;
  try {
    wave = guide_near(problem, start)
               ? guided_mean(problem, start, observer)
               : vouched_mean(problem, kind_of(problem).find(problem, start.state, observer),
                              observer);
  } catch (const ComputationError& error) {
    throw error.within(
        "", problem.stepper->has_approximation()
                ? "See with simulate what becomes of the guess. If that is a fold, start from a "
                  "point beside it"
                : "Without an approximate PDE only a stable wave can be found, so give the "
                  "fields a diffusion and a reaction, or let the guess settle first");
  }
  if (!problem.wave.has_far_field()) return wave;
  if (!guide_near(problem, wave)) wave = with_room_ahead(problem, std::move(wave), observer);
  const WaveProblem own = problem.for_wave(wave);
  wave = vouched_mean(own, std::move(wave), observer);
  estimate_bias(own, wave, observer);
  return wave;
}

}  // namespace shiftback

#include <shiftback/kind/sampled_wave.hpp>

#include <shiftback/kind/mean_wave.hpp>
#include <shiftback/kind/speed_estimate.hpp>
#include <shiftback/problem/scales.hpp>
#include <shiftback/result/measures.hpp>
#include <shiftback/sampling/mean_of_simulation.hpp>

#include <fmt/format.h>

#include <numeric>

namespace shiftback {
namespace {

/// Of a field, over `count` sites that lie so many times as far from an end.
double mean_near_end(const Layout& layout, ConstSpan state, Index f, Side side, Index count,
                     Index number) {
  const Index first =
      side == Side::left ? number * count : layout.grid.sites - (number + 1) * count;
  const ConstSpan part = layout.field(state, f).subspan(first, count);
  return std::reduce(part.begin(), part.end()) / count;
}

/// How far a mean is from levelling off at an end, on the state that is given there. It is a share
/// of a field's scale, beyond what noise explains.
std::pair<double, Side> misfit_of_ends(const WaveProblem& problem, const Wave& wave) {
  const Layout& layout = problem.layout();
  const Vector scales = field_scales(problem, wave.state, 1);
  const Index count = std::min(std::lround(problem.scales().width / layout.grid.dx / 2) + 2,
                               layout.grid.sites / 16);
  std::pair worst{0.0, Side::right};
  for (const Side side : both_sides) {
    const PartialState given = problem.stepper->given_state(wave.parameters, side);
    for (Index f = 0; f < layout.field_count(); ++f) {
      const double outer = mean_near_end(layout, wave.state, f, side, count, 0);
      const double inner = mean_near_end(layout, wave.state, f, side, count, 1);
      const double noise = wave.sampling ? wave.sampling->field_errors[f]
                                         : problem.stepper->noise() * problem.scales().sizes[f];
      const double gap =
          std::max(std::abs(outer - inner), std::abs(outer - given[f].value_or(outer)));
      worst = std::max(worst, {(gap - 2 * noise) / scales[f], side});
    }
  }
  return worst;
}

/// Of the field that shows the wave best.
double error_over_range(const WaveProblem& problem, const Wave& wave) {
  const auto fields = measure(problem.layout(), wave.state);
  double least = 1;
  for (std::size_t f = 0; f < fields.size(); ++f) {
    if (fields[f].range() > 0)
      least = std::min(least, wave.sampling.value().field_errors[f] / fields[f].range());
  }
  return least;
}

}  // namespace

void require_derivatives(const WaveProblem& problem, const std::string& job) {
  if (!problem.stepper->is_random()) return;
  throw InputError(
      fmt::format("{} needs derivatives, and a random stepper has none; it works with "
                  "solve, simulate and a plain continue",
                  job));
}

void SampledWave::check_settings(const WaveProblem& problem, ConstSpan /*guess*/) const {
  if (problem.wave.closure == Closure::regularized)
    throw SettingError("wave.closure", "a random stepper cannot take the regularized closure");
  const Speed::Rule rule = problem.wave.speed.rule;
  if (rule != Speed::Rule::prescribed && rule != Speed::Rule::critical) return;
  throw SettingError("wave.speed",
                     "the stepper is random, and noise wipes out the far tail that would impose "
                     "this speed; leave it out, for the speed that the front selects");
}

void SampledWave::check_speed_can_vary(const WaveProblem& /*problem*/, ConstSpan /*state*/) const {
  throw SettingError("wave.speed",
                     "the stepper is random, so its wave has a speed of its own; vary a parameter "
                     "instead");
}

Wave SampledWave::find(const WaveProblem& problem, Vector guess, Observer& observer) const {
  Wave start{.state = std::move(guess), .parameters = problem.parameters};
  if (problem.wave.has_far_field() && problem.stepper->has_approximation())
    start.speed = estimated_speed(approximation_near(problem, start), start.state);
  return mean_wave(problem, start, {}, Budget::for_wave(problem), observer).wave;
}

std::unique_ptr<WaveClosure> SampledWave::closure(WaveProblem problem, const Wave& /*wave*/) const {
  require_derivatives(problem, "Newton's method");
  return nullptr;
}

void SampledWave::check_state(const WaveProblem& problem, ConstSpan state) const {
  if (problem.wave.has_far_field() && max_norm(extents(problem, state)) == 0)
    throw Collapse("the profile is uniform, but for its noise");
}

std::vector<Warning> SampledWave::profile_warnings(const WaveProblem& problem,
                                                   const Wave& wave) const {
  constexpr double largest_misfit = 0.01;
  std::vector<Warning> warnings;
  if (const auto [misfit, side] =
          problem.wave.has_far_field() ? misfit_of_ends(problem, wave) : std::pair{0.0, Side::left};
      misfit > largest_misfit) {
    warnings.push_back({key_of(side), fmt::format("the wave has not levelled off on the state {}; "
                                                  "raise lattice.length, or correct that state",
                                                  key_of(side))});
  }
  if (!wave.sampling) return warnings;
  if (problem.stepper->has_approximation() && !is_resolved(problem, wave)) {
    warnings.push_back({"resolution",
                        "the front is too few sites wide for the approximate PDE to guide, so the "
                        "wave comes from a simulation, and is a stable one"});
  }
  if (wave.sampling->drift > largest_drift) {
    warnings.push_back(
        {"drift",
         "the mean was still drifting when its calls were spent, so its error may be "
         "larger than stated; raise --calls or the stepper's duration"});
  }
  if (const auto accuracy = problem.adaptation.accuracy;
      accuracy &&
      wave.sampling->calls + problem.stepper->jobs() > Budget::for_wave(problem).calls) {
    warnings.push_back(
        {"accuracy", fmt::format("the accuracy {:g} was not reached in {} calls; raise --calls",
                                 *accuracy, wave.sampling->calls)});
  }
  return warnings;
}

std::vector<Check> SampledWave::checks(const WaveProblem& problem, const Wave& wave,
                                       bool /*simulates*/) const {
  // By far more than a correlation that outlasts the batches could feign.
  constexpr double clear_drift = 3 * largest_drift;
  constexpr double largest_misfit = 0.2;
  // Noise alone has a range of some five standard errors.
  constexpr double largest_error_over_range = 0.1;
  std::vector<Check> found;
  if (problem.wave.has_far_field()) {
    found.push_back({"ends", misfit_of_ends(problem, wave).first, largest_misfit,
                     "the mean profile is far from level at an end of the domain",
                     "Raise lattice.length, with the front near its middle"});
  }
  if (wave.sampling && problem.wave.has_far_field()) {
    found.push_back({"signal", error_over_range(problem, wave), largest_error_over_range,
                     "the mean profile is uniform, but for its noise",
                     "Start from a nearer guess, or raise --calls"});
  }
  if (wave.sampling) {
    found.push_back({"drift", wave.sampling->drift, clear_drift,
                     "the samples keep drifting, and have no mean yet",
                     "Let the guess settle first, or raise --calls or the stepper's duration"});
  }
  return found;
}

Frame SampledWave::perturbation_frame(const WaveProblem& problem, const Wave& wave) const {
  return {wave.speed, domain_of_simulation(problem, wave.parameters)};
}

}  // namespace shiftback

#include <shiftback/kind/mean_wave.hpp>

#include <shiftback/far/far_states.hpp>
#include <shiftback/kind/neutral_modes.hpp>
#include <shiftback/kind/wave_kind.hpp>
#include <shiftback/result/measures.hpp>
#include <shiftback/sampling/mean_of_simulation.hpp>

namespace shiftback {

WaveProblem approximation_near(const WaveProblem& problem, const Wave& wave) {
  WaveProblem guide = problem.approximation(wave.parameters, wave.state).value();
  if (problem.wave.has_far_field()) guide.wave.speed = Speed::free();
  guide.calibrate(wave.parameters, wave.state);
  return guide;
}

bool is_resolved(const WaveProblem& problem, const Wave& wave) {
  constexpr double fewest_sites_per_rise = 3.5;
  constexpr double least_range_over_error = 20;
  if (!wave.sampling || !problem.wave.has_far_field()) return true;
  const auto fields = measure(problem.layout(), wave.state);
  for (std::size_t f = 0; f < fields.size(); ++f) {
    if (fields[f].range() > least_range_over_error * wave.sampling->field_errors[f] &&
        fields[f].range() < fewest_sites_per_rise * fields[f].slope * problem.layout().grid.dx)
      return false;
  }
  return true;
}

std::optional<WaveProblem> guide_near(const WaveProblem& problem, const Wave& wave) {
  if (!problem.stepper->has_approximation() || !is_resolved(problem, wave)) return std::nullopt;
  WaveProblem guide = approximation_near(problem, wave);
  if (problem.wave.has_far_field() &&
      is_unstable(FarStates(guide, wave).leading_dispersion(wave.parameters)))
    return std::nullopt;
  return guide;
}

MeanWave mean_wave(const WaveProblem& problem, const Wave& start, const std::optional<Plane>& plane,
                   Budget budget, Observer& observer) {
  if (!guide_near(problem, start)) return mean_of_simulation(problem, start, budget, observer);
  const auto equations = [&](const Wave& wave, std::vector<Varied> varied) {
    const WaveProblem guide = approximation_near(problem, wave);
    kind_of(guide).check_state(guide, wave.state);
    return equations_for(guide, with_neutral_modes(guide, wave), std::move(varied));
  };
  MeanWave mean = stochastic_newton(problem, equations,
                                    {.state = start.state,
                                     .parameters = start.parameters,
                                     .speed = start.speed,
                                     .motion = start.motion,
                                     .orientation = start.orientation},
                                    plane, budget, observer);
  if (is_resolved(problem, mean.wave)) return mean;
  return mean_of_simulation(problem, mean.wave, budget, observer);
}

}  // namespace shiftback

#include <shiftback/kind/travelling_wave.hpp>

#include <shiftback/algebra/zero.hpp>
#include <shiftback/far/critical_speed.hpp>
#include <shiftback/far/far_states.hpp>
#include <shiftback/kind/profile_checks.hpp>
#include <shiftback/problem/scales.hpp>

#include <fmt/core.h>

namespace shiftback {
namespace {

/// A state that is given to seven digits will do.
constexpr double largest_drift_of_steady_state = 1e-7;

/// What is left of a wave that has died out, relative to its scales.
constexpr double trace_of_wave = 1e-4;

}  // namespace

bool TravellingWave::invades(const WaveProblem& problem, ConstSpan /*state*/) {
  return linear_spreading(problem, problem.parameters).has_value();
}

void TravellingWave::check_settings(const WaveProblem& problem, ConstSpan /*guess*/) const {
  if (problem.stepper->has_steady_ahead()) return;
  CoarseStepper& stepper = problem.short_stepper();
  const Vector rate = stepper.uniform_rate(problem.parameters, problem.ahead(problem.parameters));
  for (std::size_t f = 0; f < rate.size(); ++f) {
    const double change = std::abs(rate[f]) * stepper.duration();
    if (change <=
        problem.scales().sizes[f] * (largest_drift_of_steady_state + 10 * stepper.noise()))
      continue;
    throw SettingError(
        "field.ahead",
        fmt::format(
            R"(the "ahead" state is not steady: one step changes it by {:.3g}; give a state )"
            "that the stepper keeps",
            change));
  }
}

void TravellingWave::check_speed_can_vary(const WaveProblem& problem, ConstSpan state) const {
  if (invades(problem, state)) return;
  throw SettingError("wave.speed",
                     "the speed cannot be varied: the state ahead is stable, so the wave has a "
                     "speed of its own; vary a parameter instead");
}

Wave TravellingWave::find(const WaveProblem& problem, Vector guess, Observer& observer) const {
  if (max_norm(extents(problem, guess)) == 0)
    throw ComputationError("the guess is uniform, and so is no wave");
  return find_from(problem, {.state = std::move(guess), .parameters = problem.parameters},
                   observer);
}

void TravellingWave::check_state(const WaveProblem& problem, ConstSpan state) const {
  const Layout& layout = problem.layout();
  const Vector found = extents(problem, state);
  for (Index f = 0; f < layout.field_count(); ++f) {
    if (found[f] > trace_of_wave * problem.scales().fields[f]) return;
  }
  throw ComputationError(fmt::format("the profile collapsed onto the uniform state {} = {:.4g}",
                                     layout.fields.front().name,
                                     layout.values_at(state, 0).front()));
}

std::vector<Warning> TravellingWave::profile_warnings(const WaveProblem& problem,
                                                      const Wave& wave) const {
  auto warnings = resolution_warnings(problem, wave.state);
  std::ranges::move(fit_warnings(problem, wave), std::back_inserter(warnings));
  return warnings;
}

std::optional<double> TravellingWave::critical_crossing(const WaveProblem& problem,
                                                        const std::string& parameter,
                                                        const Wave& from, const Wave& to) const {
  if (parameter == speed_name) {
    // A branch that starts on the critical speed does not cross it.
    const bool starts_there =
        from.critical_speed && std::abs(from.speed - *from.critical_speed) <=
                                   problem.stepper->linearization_error() * std::abs(from.speed);
    return starts_there ? std::nullopt : from.critical_speed;
  }
  const Speed speed = problem.wave.speed;
  if (speed.rule != Speed::Rule::prescribed || !from.critical_speed || !to.critical_speed)
    return std::nullopt;
  const std::pair excess{speed.value - *from.critical_speed, speed.value - *to.critical_speed};
  if (!have_opposite_signs(excess.first, excess.second)) return std::nullopt;
  const auto excess_at = [&](double value) {
    return speed.value -
           linear_spreading(problem, from.parameters.with(parameter, value)).value().speed;
  };
  const std::pair values{from.parameters[parameter], to.parameters[parameter]};
  return find_zero(excess_at, values, excess, 1e-11 * std::abs(values.second - values.first));
}

/// Unlike the wave itself, perturbations get no freedom at the inflow. With any, the uniform state
/// there would lend the domain its own eigenvalue.
Frame TravellingWave::perturbation_frame(const WaveProblem& problem, const Wave& wave) const {
  auto ends = FarStates(problem).ends(wave.parameters);
  const Vector behind = problem.layout().values_at(wave.state, 0);
  for (std::size_t f = 0; wave.speed < 0 && f < ends.size(); ++f)
    ends[f].left = holding(problem.layout().fields[f], behind[f]);
  return {wave.speed, Domain::open(std::move(ends))};
}

std::optional<std::array<Vector, 2>> TravellingWave::far_states(const WaveProblem& problem,
                                                                const Wave& wave) const {
  return std::array{wave.wake.value_or(problem.layout().values_at(wave.state, 0)),
                    problem.ahead(wave.parameters)};
}

}  // namespace shiftback

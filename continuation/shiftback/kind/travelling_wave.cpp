#include <shiftback/kind/travelling_wave.hpp>

#include <shiftback/algebra/zero.hpp>
#include <shiftback/far/critical_speed.hpp>
#include <shiftback/far/far_field_check.hpp>
#include <shiftback/far/far_states.hpp>
#include <shiftback/far/orientation.hpp>
#include <shiftback/far/uniform_state.hpp>
#include <shiftback/kind/converge.hpp>
#include <shiftback/kind/profile_checks.hpp>
#include <shiftback/kind/simulation_check.hpp>
#include <shiftback/kind/speed_estimate.hpp>
#include <shiftback/neutral/invariances.hpp>
#include <shiftback/problem/scales.hpp>
#include <shiftback/result/measures.hpp>

#include <fmt/format.h>

namespace shiftback {
namespace {

/// A state that is given to seven digits will do.
constexpr double largest_drift_of_steady_state = 1e-7;

/// A guess is left alone if it misses the given states by less than this share of its range.
constexpr double least_stretch = 1e-3;

/// What is left of a wave that has died out, relative to its scales.
constexpr double trace_of_wave = 1e-4;

}  // namespace

Wave as_wave(const WaveProblem& problem, ConstSpan guess) {
  Wave wave{.state = {guess.begin(), guess.end()}, .parameters = problem.parameters};
  wave.orientation = Orientation{imposed_leading_side(problem, wave).value_or(Side::right)};
  return wave;
}

bool TravellingWave::invades(const WaveProblem& problem, ConstSpan state) {
  return invasion_by(problem, as_wave(problem, state)).has_value();
}

double TravellingWave::critical_speed(const WaveProblem& problem, const Wave& wave) {
  if (const auto spreading = invasion_by(problem, wave)) return spreading->speed;
  throw ComputationError("the state that the wave moves into is stable, and has no critical speed");
}

void TravellingWave::check_settings(const WaveProblem& problem, ConstSpan guess) const {
  if (!problem.stepper->is_linearization_exact())
    require_uniform_medium(problem,
                           problem.layout().values_at(guess, front_of(problem, guess).site));
  if (problem.stepper->has_steady_ahead()) return;
  CoarseStepper& stepper = problem.short_stepper();
  for (const Side side : both_sides) {
    const auto given = stepper.whole_state(problem.parameters, side);
    if (!given) continue;
    Vector change = stepper.uniform_rate(problem.parameters, *given);
    scale(change, stepper.duration());
    if (relative_size(change, problem.scales().sizes) <=
        largest_drift_of_steady_state + 10 * stepper.noise())
      continue;
    throw SettingError(
        fmt::format("field.{}", key_of(side)),
        fmt::format(R"(the "{}" state is not steady: one step changes it by {:.3g}; give a state )"
                    "that the stepper keeps",
                    key_of(side), max_norm(change)));
  }
}

void TravellingWave::check_speed_can_vary(const WaveProblem& problem, ConstSpan state) const {
  if (invades(problem, state)) return;
  throw SettingError("wave.speed",
                     "the speed cannot be varied: no disturbance grows in the state that the wave "
                     "moves into, so it has a "
                     "speed of its own; vary a parameter instead");
}

Vector TravellingWave::adapted(const WaveProblem& problem, ConstSpan guess) const {
  const Layout& layout = problem.layout();
  const PartialState behind = problem.stepper->given_state(problem.parameters, Side::left);
  const PartialState ahead = problem.stepper->given_state(problem.parameters, Side::right);
  Vector state(guess.begin(), guess.end());
  for (Index f = 0; f < layout.field_count(); ++f) {
    if (!behind[f]) continue;
    const Measures field = measure(layout, guess, f, {0, layout.grid.sites});
    const double rise = field.behind - field.ahead;
    const double base = ahead[f].value_or(field.ahead);
    const double stretch = (*behind[f] - base) / rise;
    const double miss = std::max(std::abs(*behind[f] - field.behind), std::abs(base - field.ahead));
    const bool is_front = std::abs(rise) > field.range() / 2 && std::abs(stretch) > least_stretch;
    if (!is_front || miss < least_stretch * field.range()) continue;
    for (double& value : layout.writable_field(state, f))
      value = base + stretch * (value - field.ahead);
  }
  return state;
}

Wave TravellingWave::find_from(const WaveProblem& problem, const Wave& start,
                               Observer& observer) const {
  return converge(problem, start, observer);
}

Wave TravellingWave::find_towards(const WaveProblem& problem, Wave start, Side leading,
                                  std::optional<double> estimate, Observer& observer) const {
  start.orientation = Orientation{leading};
  const auto set = set_speed(problem, start);
  start.speed = set ? *set : estimate ? *estimate : estimated_speed(problem, start.state);
  start.orientation = orientation_towards(problem, start, leading);
  return find_from(problem, start, observer);
}

Wave TravellingWave::find(const WaveProblem& problem, Vector guess, Observer& observer) const {
  if (max_norm(extents(problem, guess)) == 0)
    throw ComputationError("the guess is uniform, and so is no wave",
                           "Give it a front or a stimulus");
  Wave start{.state = std::move(guess), .parameters = problem.parameters};
  if (const auto side = imposed_leading_side(problem, start))
    return find_towards(problem, std::move(start), *side, std::nullopt, observer);

  start.speed = estimated_speed(problem, start.state);
  const auto attempt = [&](Side side) {
    Wave wave = find_towards(problem, start, side, start.speed, observer);
    // The guess's own speed may have misled.
    const Orientation right = orientation_towards(problem, wave, leading_side(problem, wave));
    if (right == wave.orientation) return wave;
    return find_towards(problem, {.state = std::move(wave.state), .parameters = problem.parameters},
                        right.leading, wave.speed, observer);
  };
  const Side likelier = leading_side(problem, start);
  try {
    return attempt(likelier);
  } catch (const ComputationError&) {
    const auto first = std::current_exception();
    try {
      return attempt(opposite(likelier));
    } catch (const ComputationError&) {
      std::rethrow_exception(first);
    }
  }
}

/// Open ends conserve no total. An edge that invades is open in one field only, which breaks a
/// symmetry.
NeutralModes TravellingWave::invariances(const WaveProblem& problem, const Wave& wave) const {
  if (wave.motion != Motion::own_speed || wave.regime || !problem.wave.has_open_ends()) return {};
  NeutralModes symmetries = field_symmetries(problem, wave.parameters, wave.state);
  // Nor may it move a state that is held.
  constexpr double negligible = 0.01;
  const Layout& layout = problem.layout();
  const Vector scales = field_scales(problem, wave.state);
  const Side leading = wave.orientation ? wave.orientation->leading : leading_side(problem, wave);
  std::erase_if(symmetries, [&](const NeutralMode& mode) {
    const Vector direction = symmetry_direction(layout, mode.coefficients, wave.state);
    return relative_size(layout.values_at(direction, end_site(layout.grid, leading)), scales) >
           negligible * relative_size(layout, direction, scales);
  });
  return symmetries;
}

void TravellingWave::check_state(const WaveProblem& problem, ConstSpan state) const {
  const Layout& layout = problem.layout();
  const Vector found = extents(problem, state);
  for (Index f = 0; f < layout.field_count(); ++f) {
    if (found[f] > trace_of_wave * problem.scales().fields[f]) return;
  }
  throw Collapse(fmt::format("the profile collapsed onto the uniform state {} = {:.4g}",
                             layout.fields.front().name, layout.values_at(state, 0).front()));
}

std::vector<Warning> TravellingWave::profile_warnings(const WaveProblem& problem,
                                                      const Wave& wave) const {
  auto warnings = resolution_warnings(problem, wave.state);
  std::ranges::move(fit_warnings(problem, wave), std::back_inserter(warnings));
  return warnings;
}

std::optional<std::string> TravellingWave::far_field_warning(const WaveProblem& problem,
                                                             const Wave& wave) const {
  constexpr double largest_error = 1e-4;
  if (problem.stepper->is_linearization_exact() || !wave.critical_speed) return std::nullopt;
  const auto spreading = invasion_by(problem, wave, steady_spreading);
  if (!spreading) return std::nullopt;
  const Check check = far_field_check(problem, wave.parameters,
                                      FarStates(problem, wave).leading_state(wave.parameters),
                                      spreading->side, spreading->decay);
  if (!check.passed()) return check.cause + ". " + check.cure;
  if (!(spreading->speed_error() > largest_error)) return std::nullopt;
  return fmt::format(
      "the response of the stepper to an impulse goes on beyond the domain or below its noise, so "
      "the critical speed may be off by {:.1g} of itself; raise lattice.length",
      spreading->speed_error());
}

std::vector<Check> TravellingWave::checks(const WaveProblem& problem, const Wave& wave,
                                          bool simulates) const {
  std::vector found{ends_check(problem, wave)};
  if (wave.orientation && wave.orientation->holds_both_ends)
    found.push_back(shock_check(problem, wave));
  if (simulates) found.push_back(speed_in_simulation(problem, wave));
  return found;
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
  FarStates far(problem, from);
  const auto excess_at = [&](double value) {
    const Dispersion dispersion = far.leading_dispersion(from.parameters.with(parameter, value));
    return speed.value -
           linear_spreading(dispersion, problem.layout(), far.orientation().leading).value().speed;
  };
  const std::pair values{from.parameters[parameter], to.parameters[parameter]};
  return find_zero(excess_at, values, excess, 1e-11 * std::abs(values.second - values.first));
}

/// Unlike the wave itself, perturbations get no freedom at the inflow. With any, the uniform state
/// there would lend the domain its own eigenvalue.
Frame TravellingWave::perturbation_frame(const WaveProblem& problem, const Wave& wave) const {
  const Domain domain = FarStates(problem, wave).domain(wave.parameters);
  // A black box may reach so far in a step that it would feed on an odd mirror image.
  return {wave.speed,
          problem.stepper->is_linearization_exact() ? domain : domain.with_fixed_ends()};
}

std::optional<std::array<Vector, 2>> TravellingWave::far_states(const WaveProblem& problem,
                                                                const Wave& wave) const {
  FarStates far(problem, wave);

  const auto state = [&](Side side) {
    if (far.holds_whole_state(side)) return far.state(wave.parameters, side);
    if (wave.wake) return *wave.wake;
    // A tail that has not quite died, or still swings, would lend the far field a wrong spectrum.
    constexpr double longest_tail = 0.2;
    const Vector end =
        problem.layout().values_at(wave.state, end_site(problem.layout().grid, side));
    return steady_state_near(problem, wave.parameters, end, PartialState(end.size()), longest_tail)
        .value_or(end);
  };
  return std::array{state(Side::left), state(Side::right)};
}

}  // namespace shiftback

#include <shiftback/kind/modulated_wave.hpp>

#include <shiftback/far/orientation.hpp>
#include <shiftback/kind/converge.hpp>
#include <shiftback/kind/free_wave.hpp>
#include <shiftback/kind/modulated_closure.hpp>
#include <shiftback/kind/neutral_modes.hpp>
#include <shiftback/kind/simulation_check.hpp>
#include <shiftback/kind/travelling_wave.hpp>
#include <shiftback/map/oscillation.hpp>
#include <shiftback/map/period_map.hpp>
#include <shiftback/neutral/direction.hpp>
#include <shiftback/problem/scales.hpp>

#include <fmt/format.h>

#include <numbers>

namespace shiftback {
namespace {

/// Of the scales: the swing of a wave that has all but stopped oscillating.
constexpr double faint_swing = 0.02;

/// That at which its frames are taken to show all that happens at its ends.
constexpr std::size_t frames_per_look = 10;

/// To the state half a period later. It changes its sign as a branch passes through its parent.
Vector half_turn(const WaveProblem& problem, const Wave& wave) {
  const auto& frames = wave.oscillation()->frames;
  Vector change = difference(frames[frames.size() / 2], frames.front());
  scale_fields(problem.layout(), change, reciprocals(problem.scales().fields));
  return change;
}

/// On a ring a frame is one of many, which differ by whole turns in a period. In all but one of
/// them even a steady train swings, so there only the change of shape counts.
bool has_many_frames(const WaveProblem& problem, const Wave& wave) {
  return problem.wave.is_periodic && ModulatedWave().translates(problem, wave);
}

Vector change_of_train(const WaveProblem& problem, const Wave& wave, std::size_t frame) {
  const WaveProblem own = problem.for_wave(wave);
  const double period = wave.modulation.value().period;
  Vector change = change_of_shape(own, wave.parameters, {wave.speed, own.closed_domain()},
                                  wave.oscillation()->frames[frame], true, period);
  scale(change, period / std::numbers::pi);
  return change;
}

double swing_of(const WaveProblem& problem, const Wave& wave) {
  const Oscillation& oscillation = *wave.oscillation();
  if (!has_many_frames(problem, wave)) return oscillation.swing;
  double largest = 0;
  for (std::size_t frame = 0; frame < oscillation.frames.size(); frame += frames_per_look)
    largest = std::max(largest, max_norm(change_of_train(problem, wave, frame)));
  return std::min(largest, oscillation.swing);
}

/// The slowest motion then falls faster than the period grows, unlike that of a relaxation
/// oscillation.
bool nears_homoclinic(const Wave& from, const Wave& to, double heading) {
  constexpr double least_power = 1.5;
  constexpr double stalled_heading = 0.01;
  constexpr double standstill = 1e-3;
  // Steps that hardly lengthen the period have met the limit of one shot, and need not get as near.
  constexpr double short_growth = 0.005;
  const double growth = std::log(to.modulation.value().period / from.modulation.value().period);
  const double slowness = to.oscillation()->slowness;
  const double slack = growth < short_growth ? 10 : 1;
  return growth > 0 && std::log(from.oscillation()->slowness / slowness) > least_power * growth &&
         slowness < slack * standstill && std::abs(heading) < std::sqrt(slack) * stalled_heading;
}

Check time_step_check(const WaveProblem& problem, const Oscillation& oscillation) {
  constexpr double largest_share = 1e-3;
  return {"time step", oscillation.error_in_time / std::max(oscillation.swing, faint_swing),
          largest_share, "the coarse steps are too long to resolve the oscillation",
          how_to_shorten_steps(problem)};
}

/// A guess of the period may have been a multiple of the true one.
Wave with_least_period(const WaveProblem& problem, Wave wave, Observer& observer) {
  for (const std::size_t parts : {2, 3, 5}) {
    if (difference_within(problem, *wave.oscillation(), parts) > trace_of_oscillation) continue;
    wave.modulation = {wave.modulation.value().period / parts};
    return with_least_period(problem, converge(problem, std::move(wave), observer), observer);
  }
  return wave;
}

}  // namespace

Wave with_oscillation(const WaveProblem& problem, Wave wave) {
  if (!wave.modulation || wave.oscillation() != nullptr) return wave;
  wave.modulation->oscillation =
      oscillation_of(problem, wave, ModulatedWave().perturbation_frame(problem, wave));
  return wave;
}

void ModulatedWave::check_settings(const WaveProblem& problem, ConstSpan guess) const {
  const Speed::Rule rule = problem.wave.speed.rule;
  const char* const obstacle = problem.stepper->is_random() ? "for a random stepper"
                               : problem.wave.closure == Closure::regularized
                                   ? "with the regularized closure"
                               : rule == Speed::Rule::prescribed || rule == Speed::Rule::critical
                                   ? "at a prescribed or the critical speed"
                                   : nullptr;
  if (obstacle != nullptr)
    throw SettingError(
        "wave.modulated",
        fmt::format(
            "modulated waves are not found {}; simulate them, or set wave.modulated = false",
            obstacle));
  kind_in_space(problem).check_settings(problem, guess);
}

void ModulatedWave::check_speed_can_vary(const WaveProblem& /*problem*/,
                                         ConstSpan /*state*/) const {
  throw SettingError("wave.speed",
                     "a modulated wave has a mean speed of its own; vary a parameter instead");
}

Wave ModulatedWave::find(const WaveProblem& problem, Vector guess, Observer& observer) const {
  Wave start{.state = std::move(guess),
             .parameters = problem.parameters,
             .speed = problem.wave.is_between_walls() ? 0 : problem.wave.speed_guess.value_or(0),
             .modulation = Modulation{problem.wave.period_guess.value()}};
  if (problem.wave.has_far_field() && invasion_by(problem, start)) start.regime = Regime::pushed;
  start.neutral_modes = invariances(problem, start);
  std::ranges::move(movable_parts(problem, start.state), std::back_inserter(*start.neutral_modes));
  Wave wave = converge(problem, start, observer);
  // A guess can seem freer than the solution is.
  if (!start.neutral_modes->empty() &&
      !neutral_check(problem, wave.neutral_modes.value()).passed()) {
    std::erase_if(*wave.neutral_modes, [](const NeutralMode& mode) {
      return mode.kind != NeutralMode::Kind::conserved;
    });
    wave = converge(problem, std::move(wave), observer);
  }
  return with_least_period(problem, std::move(wave), observer);
}

std::unique_ptr<WaveClosure> ModulatedWave::closure(WaveProblem problem, const Wave& wave) const {
  auto in_space = kind_in_space(problem).closure(problem, wave);
  if (problem.wave.has_far_field() && dynamic_cast<FreeSpeed*>(in_space.get()) == nullptr) {
    throw ComputationError(
        "the far tail has a part in this front's speed, and such a front cannot be followed once "
        "it is modulated",
        R"(Simulate it instead; or, if it is pushed, set wave.speed = "free")");
  }
  if (!problem.wave.has_far_field()) cover_oscillation(problem, with_oscillation(problem, wave));
  return std::make_unique<ModulatedClosure>(std::move(problem), std::move(in_space));
}

/// To turn an oscillation of the Ginzburg-Landau kind is to delay it.
NeutralModes ModulatedWave::invariances(const WaveProblem& problem, const Wave& wave) const {
  NeutralModes modes = kind_in_space(problem).invariances(problem, wave);
  if (count_of(modes, NeutralMode::Kind::symmetry) == 0) return modes;
  const Vector change =
      change_of_shape(problem, wave.parameters, perturbation_frame(problem, wave), wave.state,
                      translates(problem, wave), wave.modulation.value().period);
  drop_symmetries_along(modes, problem.layout(), wave.state, field_scales(problem, wave.state),
                        change);
  return modes;
}

/// Beyond its parent, a branch would only come back with its waves half a period on.
void ModulatedWave::check_step(const WaveProblem& problem, const Wave& from, const Wave& to) const {
  constexpr double opposite = -0.5;
  const Space space = problem.layout().space();
  const auto has_flipped = [&](const Vector& before, const Vector& after) {
    return space.dot(before, after) < opposite * space.norm(before) * space.norm(after);
  };
  if (swing_of(problem, to) < trace_of_oscillation ||
      has_flipped(half_turn(problem, from), half_turn(problem, to)) ||
      (has_many_frames(problem, to) &&
       has_flipped(change_of_train(problem, from, 0), change_of_train(problem, to, 0))))
    throw Collapse("the oscillation dies out");
}

std::optional<std::string> ModulatedWave::end_of_branch(const WaveProblem& problem,
                                                        const Wave& from, const Wave& to,
                                                        double heading) const {
  // One that is small beside the scales does not fall as fast.
  constexpr double steep_fall = 0.7;
  const Oscillation& now = *to.oscillation();
  const double swing = swing_of(problem, to);
  const double before = swing_of(problem, from);
  // In a frame that lags, the lattice forces the wave a little, and would bend the last of its
  // branch.
  constexpr double share_of_lag = 0.08;
  if (swing < std::min(faint_swing, steep_fall * before) ||
      swing < std::min(share_of_lag * now.swing, before) ||
      swing < std::min(10 * trace_of_oscillation, before)) {
    return difference_within(problem, now, 4) > 4 * now.swing
               ? "the two halves of the period have all but become alike, as at a period doubling, "
                 "so the branch ends"
               : "the oscillation has all but died out, as at a Hopf point, so its branch ends";
  }
  if (nears_homoclinic(from, to, heading))
    return "the period grows while the parameter stays, and the wave all but comes to rest for a "
           "part of it, as next to a homoclinic orbit; so the branch ends";
  return kind_in_space(problem).end_of_branch(problem, at_steepest(from), at_steepest(to), heading);
}

std::vector<Warning> ModulatedWave::profile_warnings(const WaveProblem& problem,
                                                     const Wave& wave) const {
  const WaveKind& kind = kind_in_space(problem);
  std::vector<Warning> found = kind.profile_warnings(problem, at_steepest(wave));
  // That error breaks any symmetry which involves a shift in time.
  constexpr double share_of_limit = 0.01;
  if (const Oscillation* const oscillation = wave.oscillation()) {
    if (const Check check = time_step_check(problem, *oscillation);
        check.value > share_of_limit * check.limit)
      found.push_back({check.name,
                       "the coarse steps hardly resolve the oscillation, so a branch point may be "
                       "passed unseen. " +
                           check.cure});
  }
  const std::size_t count = wave.oscillation() != nullptr ? wave.oscillation()->frames.size() : 0;
  for (std::size_t frame = 0; frame < count; frame += frames_per_look) {
    for (Warning& warning : kind.profile_warnings(problem, at_frame(wave, frame))) {
      if (std::ranges::count(found, warning.topic, &Warning::topic) == 0)
        found.push_back(std::move(warning));
    }
  }
  return found;
}

std::vector<Check> ModulatedWave::checks(const WaveProblem& problem, const Wave& wave,
                                         bool simulates) const {
  const Wave whole = with_oscillation(problem, wave);
  const WaveKind& kind = kind_in_space(problem);
  std::vector<Check> found = kind.checks(problem, at_frame(whole, 0), false);
  for (std::size_t frame = frames_per_look; frame < whole.oscillation()->frames.size();
       frame += frames_per_look) {
    const auto later = kind.checks(problem, at_frame(whole, frame), false);
    for (std::size_t k = 0; k < found.size(); ++k) {
      if (later[k].value > found[k].value) found[k] = later[k];
    }
  }
  found.push_back(time_step_check(problem, *whole.oscillation()));
  if (simulates)
    found.push_back(modulation_in_simulation(problem, whole, perturbation_frame(problem, whole)));
  return found;
}

/// The derivative over a period is taken along the orbit, which must therefore have its own ends.
Frame ModulatedWave::perturbation_frame(const WaveProblem& problem, const Wave& wave) const {
  Frame frame = problem.wave.has_far_field()
                    ? Frame{wave.speed, FarStates(problem, wave).domain(wave.parameters)}
                    : kind_in_space(problem).perturbation_frame(problem, wave);
  if (wave.modulation) frame.period = wave.modulation->period;
  return frame;
}

}  // namespace shiftback

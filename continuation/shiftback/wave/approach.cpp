#include <shiftback/wave/approach.hpp>

#include <shiftback/kind/profile_checks.hpp>
#include <shiftback/problem/scales.hpp>
#include <shiftback/result/measures.hpp>
#include <shiftback/wave/simulate.hpp>

#include <fmt/format.h>

#include <utility>

namespace shiftback {
namespace {

/// Enough to spread a step over some fifty sites.
constexpr int coarse_steps_to_smooth = 200;

struct Settled {
  Vector state;
  bool has_steady_speed;
};

Settled settled(const WaveProblem& problem, ConstSpan guess, double time, Observer& observer) try {
  WaveSimulation simulation(problem, guess);
  simulation.run(time, observer);
  Settled result{simulation.wave().state, simulation.has_settled()};
  problem.calibrate(problem.parameters, result.state);
  return result;
} catch (const Collapse& error) {
  throw ComputationError("as it settled, " + error.cause(),
                         error.cure() + ". An unstable wave is found only with wave.settle = 0");
}

/// For the time that the problem gives. An approximation spares a black box those calls.
std::optional<Settled> settled_as_set(const WaveProblem& problem, ConstSpan guess,
                                      Observer& observer) {
  if (problem.wave.settle == 0) return std::nullopt;
  if (const auto guide = problem.approximation(problem.parameters, guess)) {
    try {
      Settled result = settled(*guide, guess, problem.wave.settle, observer);
      problem.calibrate(problem.parameters, result.state);
      return result;
    } catch (const ComputationError&) {
      // The stepper itself may keep the wave.
    }
  }
  return settled(problem, guess, problem.wave.settle, observer);
}

/// If the model fails from the start itself, that is the cause of whatever followed.
void require_sound_steps(const WaveProblem& problem, ConstSpan start) {
  const Layout& layout = problem.layout();
  Vector buffer;
  problem.require_no_breakdown(problem.parameters,
                               problem.step_window(Domain::between_walls(layout), 0),
                               layout.widened(start, buffer));
  for (const Side side : both_sides) {
    const Dispersion dispersion = problem.dispersion(
        problem.parameters, layout.values_at(start, end_site(layout.grid, side)));
    const Complex multiplier = std::exp(dispersion.rates(0).front() * dispersion.time);
    if (multiplier.real() >= -1) continue;
    throw ComputationError(
        fmt::format("each time step multiplies a disturbance of the state {} by {:.3g}",
                    key_of(side), multiplier.real()),
        "Lower lattice.dt, since a step must be short against the fastest reaction");
  }
}

/// In which a front or a pulse usually finds its shape.
double time_to_settle(const WaveProblem& problem) {
  constexpr double times_of_front = 200;
  // A step has no width, so its time is that of a front which the domain would suit.
  const Scales& scales = problem.scales();
  const double width = std::max(scales.width, problem.layout().grid.length() / 20);
  return std::stod(
      fmt::format("{:.0e}", times_of_front * std::pow(width / scales.width, 2) / scales.rate));
}

/// The longest that is simulated unasked: a few seconds' worth of a lattice, or so many calls of a
/// black box.
double affordable_time(const WaveProblem& problem) {
  constexpr double most_site_steps = 3e7;
  constexpr double most_calls = 2000;
  const Layout& whole = problem.stepper->layout();
  return problem.stepper->duration() * (problem.stepper->is_linearization_exact()
                                            ? most_site_steps / static_cast<double>(whole.size())
                                            : most_calls);
}

std::string advice_to_settle(double time, bool has_settled) {
  const char* const unstable =
      "An unstable wave needs a nearer guess instead, or a branch from a stable one";
  if (has_settled)
    return fmt::format(
        "Letting the guess settle did not help, so see with simulate what becomes of it. {}",
        unstable);
  return fmt::format("Let the guess settle first, with wave.settle = {:g} or so. {}", time,
                     unstable);
}

/// A guess that an end cuts off, in a domain that stays, is the likelier cause.
std::optional<std::string> advice_on_fit(const WaveProblem& problem, const Vector& guess) {
  if (problem.adaptation.grows) return std::nullopt;
  for (const Warning& warning : kind_of(problem).profile_warnings(
           problem, {.state = guess, .parameters = problem.parameters})) {
    if (warning.topic == key_of(Side::right)) return "In the guess, " + warning.text;
  }
  return std::nullopt;
}

std::string advice_after_settling(const WaveProblem& problem, const Settled& start) {
  const auto warnings = kind_of(problem).profile_warnings(
      problem, {.state = start.state, .parameters = problem.parameters});
  if (!warnings.empty()) return "After settling, " + warnings.front().text;
  if (!start.has_steady_speed)
    return "Its speed had not settled: raise wave.settle, and if the speed keeps swinging in a "
           "simulation, the wave pulsates and must be reached along a branch";
  return "Its foremost front had settled, so see with simulate whether all parts of it move at one "
         "speed; if they do, solve at other parameters and continue from there";
}

bool passes_checks(const WaveProblem& problem, Wave& wave) try {
  kind_of(problem).vouch_for(problem, wave, false, no_observer());
  return true;
} catch (const ComputationError&) {
  return false;
}

/// From a start that the user did not give, a solution that fails its checks is no answer.
std::optional<Wave> sound_solution(const WaveProblem& problem, const Vector& start,
                                   Observer& observer) {
  try {
    if (Wave wave = kind_of(problem).find(problem, start, observer); passes_checks(problem, wave))
      return wave;
  } catch (const ComputationError&) {
    // The first failure is the one to report.
  }
  problem.calibrate(problem.parameters, start);
  return std::nullopt;
}

/// A guess with a step in it asks for no wave in particular, so it may be smoothed unasked.
std::optional<Wave> after_smoothing(const WaveProblem& problem, ConstSpan guess,
                                    Observer& observer) try {
  // A sharp edge takes its own shape just as quickly.
  const bool may_be_sharp =
      problem.wave.has_far_field() && problem.stepper->has_varying_coefficients();
  if (problem.wave.is_between_walls() ||
      (!may_be_sharp && resolution_warnings(problem, guess).empty()))
    return std::nullopt;
  const double time = coarse_steps_to_smooth * problem.stepper->duration();
  return sound_solution(problem, settled(problem, guess, time, observer).state, observer);
} catch (const ComputationError&) {
  return std::nullopt;
}

/// Given time, a wave that its domain cramps may turn into a state that only the ends hold up.
bool fits_its_domain(const WaveProblem& problem, const Wave& wave) {
  return std::ranges::none_of(
      kind_of(problem).profile_warnings(problem, wave), [](const Warning& warning) {
        return warning.topic == key_of(Side::left) || warning.topic == key_of(Side::right);
      });
}

/// Whether no field reaches much further, or much less far.
bool has_like_extremes(const WaveProblem& problem, ConstSpan first, ConstSpan second,
                       double largest_share = 0.1) {
  const Vector scales = field_scales(problem, first);
  const auto before = measure(problem.layout(), first);
  const auto after = measure(problem.layout(), second);
  for (std::size_t f = 0; f < scales.size(); ++f) {
    if (std::max(std::abs(after[f].min - before[f].min), std::abs(after[f].max - before[f].max)) >
        largest_share * scales[f])
      return false;
  }
  return true;
}

/// No stiffness slows it, as it does a simulation. A black box is spared the calls.
std::optional<Wave> after_damping(WaveProblem problem, const Vector& state, Observer& observer) {
  if (!problem.stepper->is_linearization_exact() || problem.wave.closure == Closure::regularized)
    return std::nullopt;
  problem.calibrate(problem.parameters, state);
  problem.solver.is_damped = true;
  auto wave = sound_solution(problem, state, observer);
  if (!wave || (!problem.adaptation.grows && !fits_its_domain(problem, *wave))) return std::nullopt;
  if (!has_like_extremes(problem, wave->state, state))
    observer.warning(
        "Newton's method found no solution from the guess until its steps were damped, and this "
        "one is far from the guess");
  return wave;
}

/// Newton's method again, after ever longer simulations. They end if the wave dies out.
std::optional<Wave> after_settling(const WaveProblem& problem, Vector state, double time,
                                   Observer& observer) {
  double done = 0;
  for (const double share : {0.125, 0.5, 2.0}) {
    if (share * time > affordable_time(problem)) break;
    try {
      state = settled(problem, state, share * time - done, observer).state;
    } catch (const ComputationError&) {
      break;
    }
    done = share * time;
    // At the speed zero, a local field that is at rest may take any profile at all.
    constexpr double wild_share = 2;
    if (auto wave = sound_solution(problem, state, observer);
        wave && fits_its_domain(problem, *wave) &&
        has_like_extremes(problem, state, wave->state, wild_share)) {
      observer.warning(fmt::format(
          "Newton's method found no solution from the guess, so that was first simulated for the "
          "time {:g}. This one may be far from the guess; wave.settle = {:g} goes there at once",
          done, problem.wave.settle + done));
      return wave;
    }
  }
  return std::nullopt;
}

std::optional<Wave> by_way_of_approximation(const WaveProblem& problem, const Vector& state,
                                            Observer& observer) try {
  if (!problem.stepper->has_approximation()) return std::nullopt;
  const Vector start = wave_of_approximation(problem, state).state;
  problem.calibrate(problem.parameters, start);
  auto wave = sound_solution(problem, start, observer);
  if (wave && !has_like_extremes(problem, wave->state, state))
    observer.warning(
        "Newton's method found no solution until it started from that of the approximate PDE, and "
        "this one is far from the guess");
  return wave;
} catch (const ComputationError&) {
  return std::nullopt;
}

/// Simulates the guess of a modulated wave until it repeats itself. The problem gets that period
/// and speed.
Vector onto_orbit(WaveProblem& problem, Vector state, Observer& observer) {
  constexpr double periods = 40;
  constexpr double growth = 4;
  const double settle = std::exchange(problem.wave.settle, 0);
  double time = settle > 0                  ? settle
                : problem.wave.period_guess ? periods * *problem.wave.period_guess
                                            : time_to_settle(problem);
  for (double done = time;; done += time *= growth) {
    WaveSimulation simulation(problem, state);
    simulation.run(time, observer);
    const Vector before = std::exchange(state, simulation.wave().state);
    const bool is_at_rest = relative_size(problem.layout(), difference(state, before),
                                          problem.scales().fields) < problem.solver.tolerance;
    const auto found = simulation.recurrence();
    const bool is_last = settle > 0 || is_at_rest || time > affordable_time(problem);
    if (found && (is_last || found->has_settled())) {
      problem.wave.period_guess = found->period;
      problem.wave.speed_guess = found->distance / found->period;
      problem.calibrate(problem.parameters, state);
      return state;
    }
    if (is_last) {
      throw ComputationError(
          fmt::format("in a simulation of the time {:g} the guess does not come to repeat itself",
                      done),
          "See with simulate whether it oscillates, and raise wave.settle if it is slow to; an "
          "unstable modulated wave is reached from its Hopf point");
    }
  }
}

/// The steps of a lattice that the program chose are too short for much of a simulation.
std::optional<Wave> after_detour(const WaveProblem& problem, const Vector& state, double time,
                                 Observer& observer) {
  if (auto wave = by_way_of_approximation(problem, state, observer)) return wave;
  const bool damps_first = problem.adaptation.time_step == Adaptation::TimeStep::chosen;
  auto wave = damps_first ? after_damping(problem, state, observer) : std::nullopt;
  if (!wave) wave = after_settling(problem, state, time, observer);
  return wave || damps_first ? wave : after_damping(problem, state, observer);
}

}  // namespace

Vector settled_guess(const WaveProblem& problem, const Vector& guess, Observer& observer) {
  const auto start = settled_as_set(problem, guess, observer);
  return start ? start->state : guess;
}

Wave wave_of_approximation(const WaveProblem& problem, const Vector& guess) {
  WaveProblem guide = problem.approximation(problem.parameters, guess).value();
  guide.wave.settle = 0;
  guide.calibrate(guide.parameters, guess);
  return approach(guide, guess, no_observer());
}

Wave approach(const WaveProblem& problem, const Vector& guess, Observer& observer) {
  if (const WaveSettings& wave = problem.wave;
      wave.is_modulated &&
      (!wave.period_guess || (wave.speed.rule != Speed::Rule::none && !wave.speed_guess))) {
    WaveProblem guided = problem;
    const Vector state = onto_orbit(guided, guess, observer);
    return approach(guided, state, observer);
  }
  const std::optional<Settled> start = settled_as_set(problem, guess, observer);
  const Vector& state = start ? start->state : guess;
  Wave first;
  try {
    first = kind_of(problem).find(problem, state, observer);
  } catch (const ComputationError& error) {
    problem.calibrate(problem.parameters, state);
    require_sound_steps(problem, state);
    const double time = time_to_settle(problem);
    const std::string advice =
        start ? advice_after_settling(problem, *start)
              : advice_on_fit(problem, state)
                    .value_or(advice_to_settle(
                        time, error.cure().empty() && time / 2 <= affordable_time(problem)));
    auto wave = start ? std::nullopt : after_smoothing(problem, guess, observer);
    // An error that knows its cure has another cause than the guess.
    if (!wave && error.cure().empty()) wave = after_detour(problem, state, time, observer);
    if (wave) return std::move(*wave);
    throw error.within("", advice);
  }
  if (passes_checks(problem, first)) return first;
  problem.calibrate(problem.parameters, state);
  if (auto wave = after_settling(problem, state, time_to_settle(problem), observer))
    return std::move(*wave);
  problem.calibrate(first.parameters, first.state);
  return first;  // for the caller to reject, with all its checks
}

}  // namespace shiftback

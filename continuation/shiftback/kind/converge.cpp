#include <shiftback/kind/converge.hpp>

#include <shiftback/kind/wave_kind.hpp>
#include <shiftback/problem/scales.hpp>
#include <shiftback/solver/newton.hpp>

namespace shiftback {
namespace {

/// The scales serve until the tolerance that they give is too loose by this factor.
constexpr double most_slack = 4;

/// A field that has shrunk to this share of its scale is what Newton's method left of none.
constexpr double trace_of_field = 1e-6;

/// Each pass gains as many digits as the tolerance has.
constexpr int most_passes = 4;

Wave newton(const WaveProblem& problem, const Wave& start, Observer& observer) try {
  WaveEquations equations = equations_for(problem, start);
  return equations.wave_at(
      Newton(equations, observer)
          .at_parameter(equations.point_of(start),
                        {.max_steps = problem.solver.max_iterations, .is_limit_users = true}));
} catch (const ComputationError&) {
  problem.stepper->require_smooth_steps(start.parameters, start.state);
  throw;
}

/// Pseudo-transient continuation. Each step is the reference of the next, so that the wave may
/// change its shape as much as it needs to.
Wave damped(const WaveProblem& problem, Wave wave, Observer& observer) {
  constexpr int most_steps = 150;
  constexpr int most_failures = 8;  // in a row
  constexpr double small_change = 0.1;
  constexpr double no_change = 1e-4;
  double time = 1 / problem.scales().rate;
  for (int step = 0, failures = 0; step < most_steps; ++step) {
    try {
      WaveEquations equations = equations_for(problem, wave);
      equations.damp(wave.state, time);
      Wave next = equations.wave_at(
          Newton(equations, observer)
              .at_parameter(equations.point_of(wave), {.max_steps = 6, .largest_error = HUGE_VAL}));
      const double change = relative_size(problem.layout(), difference(next.state, wave.state),
                                          field_scales(problem, wave.state));
      wave = std::move(next);
      if (change < no_change && step > 0) break;
      time *= std::clamp(2 * small_change / change, 0.5, 3.0);
      failures = 0;
    } catch (const ComputationError&) {
      if (++failures == most_failures) throw;
      time /= 4;
    }
    kind_of(problem).check_state(problem, wave.state);
  }
  return wave;
}

/// Lays each such field to rest, lest its noise be taken for a wave. Returns whether the problem's
/// scales do not suit the state.
bool tidy(const WaveProblem& problem, Wave& wave, const Vector& scales) {
  const Layout& layout = problem.layout();
  const Vector found = extents(problem, wave.state);
  const Vector at_end = layout.values_at(wave.state, layout.grid.sites - 1);
  bool are_unfit =
      std::pow(front_of(problem, wave.state).width / problem.scales().width, 2) > most_slack;
  for (Index f = 0; f < layout.field_count(); ++f) {
    if (found[f] == 0) {
      // It has come to rest, and its scale is a ripple that the guess had.
      are_unfit = are_unfit || std::abs(at_end[f]) > most_slack * scales[f];
      continue;
    }
    if (most_slack * found[f] > scales[f]) continue;
    are_unfit = true;
    if (found[f] > trace_of_field * scales[f]) continue;
    const bool is_zero = std::abs(at_end[f]) <= trace_of_field * scales[f];
    std::ranges::fill(layout.writable_field(wave.state, f), is_zero ? 0 : at_end[f]);
  }
  return are_unfit;
}

}  // namespace

Wave converge(const WaveProblem& problem, Wave start, Observer& observer) {
  if (problem.solver.is_damped && !start.modulation)
    start = damped(problem, std::move(start), observer);
  for (int pass = 1;; ++pass) {
    const Vector scales = field_scales(problem, start.state);
    Wave wave = newton(problem, start, observer);
    kind_of(problem).check_state(problem, wave.state);
    // One instant of a modulated wave says nothing of its scales.
    if (pass == most_passes || wave.modulation || !tidy(problem, wave, scales)) return wave;
    problem.calibrate(wave.parameters, wave.state);
    start = std::move(wave);
  }
}

}  // namespace shiftback

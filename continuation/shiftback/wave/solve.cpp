#include <shiftback/wave/solve.hpp>

#include <shiftback/result/measures.hpp>
#include <shiftback/solver/newton.hpp>
#include <shiftback/wave/selection.hpp>
#include <shiftback/wave/simulate.hpp>
#include <shiftback/wave/warnings.hpp>
#include <shiftback/wave/wave_equations.hpp>

#include <fmt/core.h>

namespace shiftback {
namespace {

using Rule = Speed::Rule;

Vector advanced(const WaveProblem& problem, ConstSpan state) {
  const Frame at_rest{0, std::vector<Ends>(problem.layout().field_count())};
  Vector after(state.size());
  ShiftBackMap(problem, problem.parameters, at_rest, state, ShiftBackMap::Derivative::none)
      .image(after);
  return after;
}

/// The translation that best explains what one coarse step does to the state.
double estimate_speed(const WaveProblem& problem, ConstSpan state) {
  const Layout& layout = problem.layout();
  const Vector slope = layout.slope_of(state);
  const double along = layout.space().dot(difference(advanced(problem, state), state), slope);
  return -along / (layout.space().dot(slope, slope) * problem.stepper->duration());
}

void require_steady_ahead(const WaveProblem& problem, double size) {
  const Layout& layout = problem.layout();
  const Vector ahead = problem.ahead(problem.parameters);
  if (problem.stepper->has_steady_ahead()) return;
  Vector buffer;
  Vector on_window(layout.on_window().size());
  problem.local_stepper().advance(problem.parameters, layout.on_window().uniform(ahead), on_window);
  const ConstSpan after = layout.narrowed(on_window, buffer);
  const double change = max_norm(difference(layout.values_at(after, layout.grid.sites / 2), ahead));
  if (change <= size * (1e-7 + 10 * problem.stepper->noise())) return;
  throw SettingError(
      "field.ahead",
      fmt::format(R"(the "ahead" state is not steady: one step changes it by {:.3g}; give a state )"
                  "that the stepper keeps",
                  change));
}

Vector settled(const WaveProblem& problem, ConstSpan guess, Observer& observer) {
  if (problem.wave.settle == 0) return {guess.begin(), guess.end()};
  WaveSimulation simulation(problem, guess);
  simulation.run(problem.wave.settle, observer);
  return simulation.wave().state;
}

Wave solve_from(const WaveProblem& problem, ConstSpan guess, Observer& observer) {
  prepare(problem, guess);
  const Rule rule = problem.wave.speed.rule;
  if (rule != Rule::none && amplitude(problem.layout(), guess) == 0) {
    throw ComputationError("the guess is uniform, and so is no wave");
  }
  Wave start{.state = settled(problem, guess, observer), .parameters = problem.parameters};
  const bool is_invasion = rule == Rule::selected && linear_spreading(problem, problem.parameters);
  if (is_invasion && problem.wave.closure == Closure::automatic)
    return selected_front(problem, start, observer);
  if (rule == Rule::free || (rule == Rule::selected && !is_invasion)) {
    const auto& given = problem.wave.speed_guess;
    start.speed = given ? *given : estimate_speed(problem, start.state);
  }
  return converge(problem, start, observer);
}

}  // namespace

void prepare(const WaveProblem& problem, ConstSpan guess) {
  const Layout& layout = problem.layout();
  if (std::ssize(guess) != layout.size()) {
    throw InputError(fmt::format("the guess has {} values, but {} fields on {} sites need {}",
                                 guess.size(), layout.field_count(), layout.grid.sites,
                                 layout.size()));
  }
  const double size = layout.space().max_norm(guess);
  Vector buffer;
  problem.local_stepper().calibrate(problem.parameters, layout.widened(guess, buffer), size);
  if (problem.wave.speed.rule != Rule::none) require_steady_ahead(problem, size);
  require_closure(problem);
}

Wave converge(const WaveProblem& problem, const Wave& start, Observer& observer) {
  WaveEquations equations(problem, start);
  Wave wave = equations.wave_at(
      Newton(equations, observer)
          .at_parameter(equations.point_of(start), {.max_steps = problem.solver.max_iterations}));
  require_wave(problem, wave.state, amplitude(problem.layout(), start.state));
  return wave;
}

Wave solve(const WaveProblem& problem, ConstSpan guess, Observer& observer) {
  try {
    Wave wave = solve_from(problem, guess, observer);
    for (const Warning& warning : warnings_about(problem, wave)) observer.warning(warning.text);
    return wave;
  } catch (const ComputationError& error) {
    throw ComputationError(fmt::format(
        "no wave found from the guess: {}. Try a guess nearer to the wave, let it settle first "
        "(wave.settle), or solve at other parameters and continue from there",
        error.what()));
  }
}

}  // namespace shiftback

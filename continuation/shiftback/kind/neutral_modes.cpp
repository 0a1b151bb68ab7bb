#include <shiftback/kind/neutral_modes.hpp>

#include <shiftback/equations/tolerance.hpp>
#include <shiftback/kind/wave_kind.hpp>
#include <shiftback/problem/scales.hpp>
#include <shiftback/solver/linear_solver.hpp>

namespace shiftback {
namespace {

using Kind = NeutralMode::Kind;

/// Relative to the rate of the wave, a slower eigenvalue could not be told from zero.
double least_rate(const WaveProblem& problem) {
  constexpr double for_exact_steps = 1e-6;
  const double error = 10 * problem.stepper->linearization_error() /
                       (problem.stepper->duration() * problem.scales().rate);
  return std::max({for_exact_steps, error, 10 * problem.solver.tolerance});
}

/// Whether the last modes of a solution are free. Moving each by its condition takes a force, which
/// is its eigenvalue.
bool are_free(const WaveProblem& problem, const Wave& wave, Index count) try {
  WaveEquations equations = equations_for(problem, wave);
  const auto at = equations.evaluate(equations.point_of(wave));
  LinearSolver solver(no_observer());
  for (Index k = 1; k <= count; ++k) {
    Vector unit(equations.size());
    unit.end()[-k] = 1;
    const Vector response = solver.solve(*at, {}, unit, least_rate(problem) / 100);
    if (!(max_norm(ConstSpan(response).last(count)) < least_rate(problem))) return false;
  }
  return true;
} catch (const ComputationError&) {
  return false;
}

}  // namespace

NeutralModes with_free_parts(const WaveProblem& problem, const Wave& wave) {
  NeutralModes others = wave.neutral_modes.value();
  std::erase_if(others, [](const NeutralMode& mode) { return mode.kind == Kind::translation; });
  NeutralModes parts = kind_of(problem).movable_parts(problem, wave.state);
  while (!parts.empty()) {
    Wave held = wave;
    held.neutral_modes = others;
    std::ranges::copy(parts, std::back_inserter(*held.neutral_modes));
    if (are_free(problem, held, std::ssize(parts))) return std::move(*held.neutral_modes);
    if (parts.size() == 1) break;
    // They may hold each other, and move as one.
    parts.front().sites.count = parts.back().sites.end() - parts.front().sites.first;
    parts.resize(1);
  }
  return others;
}

NeutralModes neutral_modes_of(const WaveProblem& problem, const Wave& wave) {
  if (!problem.is_calibrated()) problem.calibrate(wave.parameters, wave.state);
  Wave found = wave;
  NeutralModes& modes = found.neutral_modes.emplace(kind_of(problem).invariances(problem, wave));
  // Weak couplings can hide from the search, but not from the Jacobian.
  if (const Index count = count_of(modes, Kind::symmetry);
      count > 0 && !are_free(problem, found, count))
    modes.resize(modes.size() - count);
  return with_free_parts(problem, found);
}

Wave with_neutral_modes(const WaveProblem& problem, Wave wave) {
  if (!wave.neutral_modes) wave.neutral_modes = neutral_modes_of(problem, wave);
  return wave;
}

Check neutral_check(const WaveProblem& problem, const NeutralModes& modes) {
  const NeutralMode& worst = *std::ranges::max_element(
      modes, {}, [](const NeutralMode& mode) { return std::abs(mode.force); });
  const bool moves = worst.kind == Kind::translation;
  return {
      "neutral", std::abs(worst.force), least_rate(problem),
      moves ? "a part of the state has begun to drift"
      : worst.kind == Kind::conserved
          ? "a total is no longer conserved"
          : "the state has begun to turn along its symmetry, or has lost it",
      moves ? R"(Put it midway between the walls, or follow it as a wave with wave.speed = "free")"
            : ""};
}

}  // namespace shiftback

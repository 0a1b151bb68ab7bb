#include <shiftback/kind/steady_state.hpp>

#include <shiftback/kind/converge.hpp>
#include <shiftback/kind/neutral_modes.hpp>
#include <shiftback/neutral/invariances.hpp>
#include <shiftback/neutral/loose_parts.hpp>

namespace shiftback {
namespace {

/// The solution with these modes held as the guess has them; none if they are not its own.
std::optional<Wave> solution_holding(const WaveProblem& problem, const Wave& start,
                                     Observer& observer) try {
  Wave wave = converge(problem, start, observer);
  const NeutralModes& held = wave.neutral_modes.value();
  if (!neutral_check(problem, held).passed() ||
      neutral_modes_of(problem, wave).size() != held.size())
    return std::nullopt;
  return wave;
} catch (const ComputationError&) {
  return std::nullopt;
}

}  // namespace

NeutralModes SteadyState::invariances(const WaveProblem& problem, const Wave& wave) const {
  NeutralModes modes = conserved_totals(problem, wave.parameters, wave.state);
  std::ranges::move(field_symmetries(problem, wave.parameters, wave.state, modes),
                    std::back_inserter(modes));
  return modes;
}

NeutralModes SteadyState::movable_parts(const WaveProblem& problem, ConstSpan state) const {
  return loose_parts(problem, state);
}

Wave SteadyState::find(const WaveProblem& problem, Vector guess, Observer& observer) const {
  return find_from(problem, {.state = std::move(guess), .parameters = problem.parameters},
                   observer);
}

/// A guess can seem freer than the solution is. So the translations are given up first, and then
/// the symmetries.
Wave SteadyState::find_from(const WaveProblem& problem, Wave start, Observer& observer) const {
  NeutralModes& modes = start.neutral_modes.emplace(invariances(problem, start));
  std::ranges::move(movable_parts(problem, start.state), std::back_inserter(modes));
  for (const auto kind : {NeutralMode::Kind::translation, NeutralMode::Kind::symmetry}) {
    if (count_of(modes, kind) == 0) continue;
    if (auto wave = solution_holding(problem, start, observer)) return std::move(*wave);
    problem.calibrate(start.parameters, start.state);
    std::erase_if(modes, [=](const NeutralMode& mode) { return mode.kind == kind; });
  }
  Wave wave = converge(problem, start, observer);
  // A total may be conserved near the guess alone, as below a threshold.
  if (!modes.empty() && !neutral_check(problem, wave.neutral_modes.value()).passed()) {
    modes.clear();
    wave = converge(problem, start, observer);
  }
  wave.neutral_modes.reset();
  return wave;
}

}  // namespace shiftback

#include <shiftback/far/orientation.hpp>

#include <shiftback/far/critical_speed.hpp>
#include <shiftback/far/free_tail.hpp>
#include <shiftback/far/uniform_state.hpp>
#include <shiftback/problem/scales.hpp>

namespace shiftback {
namespace {

/// Slower than this share of the speed that its scales suggest, a wave counts as standing.
constexpr double standing_share = 0.02;

Vector end_values(const WaveProblem& problem, const Wave& wave, Side side) {
  return problem.layout().values_at(wave.state, end_site(problem.layout().grid, side));
}

/// Whether a front invades the state at x = 0. A field that is absent all along does not.
bool invades_left(const WaveProblem& problem, const Wave& wave, Nearness nearness) try {
  const auto given = problem.stepper->whole_state(wave.parameters, Side::left);
  if (!is_unstable(problem.dispersion(wave.parameters,
                                      given.value_or(end_values(problem, wave, Side::left)))))
    return false;
  const auto state = steady_end(problem, wave, Side::left, nearness);
  if (!state) return false;
  const auto spreading =
      steady_spreading(problem.dispersion(wave.parameters, *state), problem.layout(), Side::left);
  return spreading && extents(problem, wave.state)[spreading->field] > 0;
} catch (const ComputationError&) {
  return false;  // the model is undefined there, which the first step will say better
}

}  // namespace

std::optional<Vector> steady_end(const WaveProblem& problem, const Wave& wave, Side side,
                                 Nearness nearness) {
  if (auto given = problem.stepper->whole_state(wave.parameters, side)) return given;
  return steady_state_near(problem, wave.parameters, end_values(problem, wave, side),
                           problem.stepper->given_state(wave.parameters, side),
                           nearness == Nearness::rough ? 0.2 : 0.01);
}

std::optional<Side> imposed_leading_side(const WaveProblem& problem, const Wave& wave,
                                         Nearness nearness) {
  if (!problem.wave.has_open_ends()) return Side::right;
  const auto ahead = problem.stepper->whole_state(wave.parameters, Side::right);
  if (!ahead) return Side::left;
  const Dispersion right = problem.dispersion(wave.parameters, *ahead);
  if (!invades_left(problem, wave, nearness))
    return is_unstable(right) ? std::optional(Side::right) : std::nullopt;
  return steady_spreading(right, problem.layout(), Side::right) ? std::nullopt
                                                                : std::optional(Side::left);
}

double inflow(const WaveProblem& problem, const Wave& wave, Side side, ConstSpan values) {
  const Index field = front_of(problem, wave.state).field;
  return outward(side) *
         (wave.speed -
          medium_velocity(problem, problem.dispersion(wave.parameters, values), field));
}

Side leading_side(const WaveProblem& problem, const Wave& wave, Nearness nearness) {
  if (const auto side = imposed_leading_side(problem, wave, nearness)) return *side;
  const int from_left = FreeTail::of(problem, wave, Side::left).incoming;
  const int from_right = FreeTail::of(problem, wave, Side::right).incoming;
  const auto flows_left = [&] {
    const double excess = inflow(problem, wave, Side::left, end_values(problem, wave, Side::left)) -
                          inflow(problem, wave, Side::right, problem.ahead(wave.parameters));
    return excess > 2 * standing_share * problem.scales().speed();
  };
  const bool is_left = from_left > 0 || from_right > 0 ? from_left > from_right : flows_left();
  return is_left && steady_end(problem, wave, Side::left, nearness) ? Side::left : Side::right;
}

Orientation orientation_towards(const WaveProblem& problem, const Wave& wave, Side leading) {
  const Side trailing = opposite(leading);
  return {leading, problem.wave.has_open_ends() &&
                       FreeTail::of(problem, wave, trailing).incoming > 0 &&
                       steady_end(problem, wave, trailing)};
}

Orientation orientation_of(const WaveProblem& problem, const Wave& wave) {
  return wave.orientation ? *wave.orientation
                          : orientation_towards(problem, wave, leading_side(problem, wave));
}

}  // namespace shiftback

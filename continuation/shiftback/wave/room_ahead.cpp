#include <shiftback/wave/room_ahead.hpp>

#include <shiftback/problem/scales.hpp>
#include <shiftback/sampling/mean_of_simulation.hpp>

#include <numeric>

namespace shiftback {
namespace {

/// Whether a hundredth of what is in the front grows, if it is spread evenly over that state.
bool is_invaded(const WaveProblem& problem, const Wave& wave, const Vector& rest) {
  constexpr int steps = 4;
  const Layout& layout = problem.layout();
  Vector seeded = rest;
  add_scaled(seeded, 0.01,
             difference(layout.values_at(wave.state, front_of(problem, wave.state).site), rest));
  Vector state = layout.uniform(seeded);
  const auto size_after_steps = [&] {
    for (int step = 0; step < steps; ++step)
      state = problem.stepper->advance_all(wave.parameters, {state}).front();
    Vector gaps;
    for (Index f = 0; f < layout.field_count(); ++f) {
      const ConstSpan field = layout.field(state, f);
      gaps.push_back(std::reduce(field.begin(), field.end()) / layout.grid.sites - rest[f]);
    }
    return relative_size(gaps, problem.scales().fields);
  };
  const double first = size_after_steps();
  constexpr double saturated = 0.3;
  return size_after_steps() > std::min(first, saturated);
}

bool reaches_end(const WaveProblem& problem, const Wave& wave, Side side) {
  const Layout& layout = problem.layout();
  const auto rest = problem.stepper->whole_state(wave.parameters, side);
  if (!rest) return false;
  // The very end is fed the state of rest, and a mean of equal values has its rounding.
  const Vector near_end = layout.values_at(
      wave.state, end_site(layout.grid, side) - outward(side) * (layout.grid.sites / 16));
  const bool is_at_rest = std::ranges::equal(near_end, *rest, [](double value, double given) {
    return std::abs(value - given) <= noise_beyond_rounding * std::abs(given);
  });
  return !is_at_rest && is_invaded(problem, wave, *rest);
}

Wave on_doubled_domain(const WaveProblem& problem, const Wave& wave, Side side,
                       Observer& observer) {
  const Layout& layout = problem.layout();
  const Index sites = layout.grid.sites;
  const WaveProblem longer = problem.on({{2 * sites, layout.grid.dx}, problem.mesh().dt});
  Wave start{.state = Vector(longer.layout().size()), .parameters = wave.parameters};
  domain_of_simulation(problem, wave.parameters)
      .extend(layout, wave.state, {side == Side::left ? -sites : 0, 2 * sites}, start.state);
  return mean_of_simulation(longer, start, Budget::for_wave(problem), observer).wave;
}

}  // namespace

Wave with_room_ahead(const WaveProblem& problem, Wave wave, Observer& observer) {
  constexpr int most_doublings = 3;
  constexpr double significant = 2;
  const Side side = wave.speed < 0 ? Side::left : Side::right;
  for (int count = 0; reaches_end(problem.for_wave(wave), wave, side); ++count) {
    std::optional<Wave> longer;
    try {
      if (problem.adaptation.grows && count < most_doublings)
        longer = on_doubled_domain(problem.for_wave(wave), wave, side, observer);
    } catch (const ComputationError&) {
      // The stepper has just one size.
    }
    if (!longer) {
      observer.warning(
          "the front invades an unstable state, and its foremost particles reach the end of the "
          "domain, which may slow it by more than its error; raise lattice.length");
      break;
    }
    const double error = std::hypot(wave.speed_error().value(), longer->speed_error().value());
    const bool stays = std::abs(longer->speed - wave.speed) <= significant * error;
    wave = std::move(*longer);
    if (stays) break;
  }
  return wave;
}

}  // namespace shiftback

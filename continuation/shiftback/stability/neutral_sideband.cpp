#include <shiftback/stability/neutral_sideband.hpp>

#include <shiftback/problem/scales.hpp>
#include <shiftback/stability/bloch_map.hpp>
#include <shiftback/stability/complex_states.hpp>
#include <shiftback/stability/wave_scales.hpp>

namespace shiftback {

/// By a parabola through three twists.
NeutralSideband::Mode NeutralSideband::top_of(const WaveProblem& problem, const Wave& train) {
  constexpr double spacing = 0.03;
  constexpr double farthest = 10;  // spacings
  const WaveProblem own = problem.for_wave(train);
  const WeightedMap map(own, train, weighting_of(own, train, std::nullopt));

  // Newton's method, whose last step leaves about its square.
  const auto refined = [&](Mode mode, double twist) {
    constexpr int most_steps = 12;
    constexpr double last_step = 1e-7;
    const BlochMap bloch(own, map, twist);
    Complex multiplier = std::exp(mode.rate * map.duration());
    // Without a function, the first steps only find that.
    int steps_for_function = mode.function.empty() ? 2 : 0;
    for (Index k = std::ssize(mode.function); k < map.size(); ++k)
      mode.function.emplace_back(Space().scattered(k, 0), Space().scattered(k, 1));
    for (int step = 0; step < most_steps; ++step) {
      normalise(own.layout().ranks(), mode.function);
      auto [function, h] = solve_bordered(
          own, map, [&](ConstSpan in, Span out) { bloch.apply_complex(in, out); }, multiplier,
          twist, mode.function, gmres_, observer_);
      mode.function = std::move(function);
      if (steps_for_function-- > 0) continue;
      multiplier += h;
      if (std::abs(h) < last_step * own.scales().rate * map.duration())
        return Mode{twist, std::log(multiplier) / map.duration(), std::move(mode.function)};
    }
    throw ComputationError("the neutral sideband is lost");
  };

  Mode middle = refined(top_, top_.twist);
  const Complex before = refined(middle, top_.twist - spacing).rate;
  const Complex after = refined(middle, top_.twist + spacing).rate;
  const Complex slope = (after - before) / 2.0;
  const Complex bend = before - 2.0 * middle.rate + after;
  if (!(std::abs(slope.real()) < -farthest * bend.real()))
    throw ComputationError("the wave number of the neutral sideband changes too fast");
  const double way = -slope.real() / bend.real();
  middle.twist += way * spacing;
  middle.rate += way * (slope + way / 2 * bend);
  return middle;
}

}  // namespace shiftback

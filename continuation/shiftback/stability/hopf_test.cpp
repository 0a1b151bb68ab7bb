#include <shiftback/stability/hopf_test.hpp>

#include <shiftback/problem/scales.hpp>
#include <shiftback/stability/analyse.hpp>
#include <shiftback/stability/wave_scales.hpp>

namespace shiftback {

HopfTest::HopfTest(const WaveProblem& problem, const Wave& wave, double frequency,
                   Observer& observer)
    : problem_(problem), observer_(observer) {
  const auto distance = [&](const Eigenvalue& value) {
    return std::abs(value.rate - Complex(0, frequency));
  };
  const auto is_near = [&](const Eigenvalue& value) { return distance(value) <= 0.3 * frequency; };
  Stability found = stability(problem, wave, {.count = 0}, observer);
  // Where the continuum reaches the axis, a verdict alone does not look that far left.
  if (std::ranges::none_of(found.eigenvalues, is_near))
    found = stability(problem, wave, {.count = found.unstable_count + StabilityOptions().count},
                      observer);
  const auto pair = std::ranges::min_element(found.eigenvalues, {}, distance);
  if (pair == found.eigenvalues.end() || !is_near(*pair)) {
    throw ComputationError("the wave has no pair of eigenvalues near the Hopf point's");
  }
  weighting_ = weighting_of(problem, wave, found.far);
  border_ = pair->function;
  for (std::size_t i = 0; i < border_.size(); ++i)
    border_[i] /= weighting_.scales[i / problem.layout().own().count];
  normalise(problem_.layout().ranks(), border_);
}

BorderedSolution HopfTest::solve(const Wave& wave, double frequency) {
  const WaveProblem problem = problem_.for_wave(wave);
  const WeightedMap map(problem, wave, weighting_);
  const auto on_both_parts = [&](ConstSpan in, Span out) {
    map.apply(in.first(map.size()), out.first(map.size()));
    map.apply(in.last(map.size()), out.last(map.size()));
  };
  return solve_bordered(problem, map, on_both_parts, std::polar(1.0, frequency * map.duration()), 0,
                        border_, gmres_, observer_);
}

void HopfTest::centre_on(const Wave& wave, double frequency) {
  border_ = solve(wave, frequency).function;
  normalise(problem_.layout().ranks(), border_);
}

}  // namespace shiftback

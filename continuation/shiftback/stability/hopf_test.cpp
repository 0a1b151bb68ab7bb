#include <shiftback/stability/hopf_test.hpp>

#include <shiftback/problem/scales.hpp>
#include <shiftback/stability/critical_mode.hpp>

namespace shiftback {

HopfTest::HopfTest(const WaveProblem& problem, const Wave& wave, double frequency,
                   Observer& observer)
    : problem_(problem), observer_(observer) {
  CriticalMode mode(problem, wave, frequency, observer);
  weighting_ = std::move(mode.weighting);
  border_ = std::move(mode.function);
}

BorderedSolution HopfTest::solve(const Wave& wave, double frequency) {
  const WaveProblem problem = problem_.for_wave(wave);
  const WeightedMap map(problem, wave, weighting_);
  // As the frequency falls, the translation would become a third eigenvalue next to the pair.
  const auto deflated = [&, step = on_both_parts(map)](ConstSpan in, Span out) {
    step(in, out);
    for (const Span part : {out.first(map.size()), out.last(map.size())}) map.project(part);
  };
  return solve_bordered(problem, map, deflated, std::polar(1.0, frequency * map.duration()), 0,
                        border_, gmres_, observer_);
}

void HopfTest::centre_on(const Wave& wave, double frequency) {
  border_ = solve(wave, frequency).function;
  normalise(problem_.layout().ranks(), border_);
}

}  // namespace shiftback

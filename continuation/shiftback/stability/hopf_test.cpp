#include <shiftback/stability/hopf_test.hpp>

#include <shiftback/problem/scales.hpp>
#include <shiftback/solver/borders.hpp>
#include <shiftback/stability/analyse.hpp>
#include <shiftback/stability/complex_states.hpp>
#include <shiftback/stability/wave_scales.hpp>

namespace shiftback {
namespace {

Border border_of(const std::vector<Complex>& function, Complex factor) {
  const std::size_t size = function.size();
  Vector column(2 * size);
  for (std::size_t i = 0; i < size; ++i) {
    column[i] = (factor * function[i]).real();
    column[size + i] = (factor * function[i]).imag();
  }
  Border border{column, column};
  border.row.resize(2 * size + 2);
  return border;
}

void normalise(const Ranks& ranks, std::vector<Complex>& function) {
  double squares = 0;
  for (const Complex entry : function) squares += std::norm(entry);
  const double length = std::sqrt(ranks.sum(squares));
  for (Complex& entry : function) entry /= length;
}

}  // namespace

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

std::vector<Complex> HopfTest::solve(const Wave& wave, double frequency) {
  const WaveProblem problem = problem_.for_wave(wave);
  const WeightedMap map(problem, wave, weighting_);
  const Index size = map.size();
  const Complex multiplier = std::polar(1.0, frequency * map.duration());
  const auto shifted = [&](ConstSpan in, Span out) {
    for (const Index part : {0, 1}) {
      const ConstSpan own = in.subspan(part * size, size);
      const Span result = out.subspan(part * size, size);
      map.apply(own, result);
      scale(result, -1);
      add_scaled(result, multiplier.real(), own);
      add_scaled(result, (part == 0 ? -1 : 1) * multiplier.imag(),
                 in.subspan((1 - part) * size, size));
    }
  };
  const std::vector borders{border_of(border_, 1), border_of(border_, {0, 1})};
  std::optional<BandPreconditioner> band;
  if (map.approximation())
    band.emplace(complex_preconditioner(problem, *map.approximation(), multiplier));

  const Space space = doubled(problem_.layout()).space();
  Vector right_side(2 * size + 2);
  right_side[2 * size] = 1;
  Vector solution(right_side.size());
  const auto outcome = gmres_.solve(
      space, bordered(space, shifted, borders), band ? band->inverse(borders) : LinearMap(),
      right_side, solution, 1e-11 * std::min(map.duration() * problem_.scales().rate, 1.0));
  observer_.linear_solve(outcome.iterations);
  if (!(outcome.reduction < 1e-8))
    throw ComputationError("the solve for the Hopf pair did not converge");

  std::vector<Complex> result(size + 1);
  for (Index i = 0; i < size; ++i) result[i] = {solution[i], solution[size + i]};
  result.back() = Complex(solution[2 * size], solution[2 * size + 1]) / map.duration();
  return result;
}

void HopfTest::centre_on(const Wave& wave, double frequency) {
  border_ = solve(wave, frequency);
  border_.pop_back();
  normalise(problem_.layout().ranks(), border_);
}

}  // namespace shiftback

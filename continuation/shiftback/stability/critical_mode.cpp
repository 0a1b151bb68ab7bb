#include <shiftback/stability/critical_mode.hpp>

#include <shiftback/stability/analyse.hpp>
#include <shiftback/stability/complex_states.hpp>
#include <shiftback/stability/wave_scales.hpp>

#include <numbers>

namespace shiftback {
namespace {

const Eigenvalue* nearest_to_axis(const Stability& found, double frequency) {
  constexpr double largest_share = 0.3;
  const Eigenvalue* best = nullptr;
  double least = frequency > 0 ? largest_share * frequency : HUGE_VAL;
  for (const Eigenvalue& value : found.eigenvalues) {
    const double distance = std::abs(value.rate - Complex(0, frequency));
    if (!is_neutral(value.kind) && distance < least)
      std::tie(best, least) = std::pair(&value, distance);
  }
  return best;
}

/// Where the continuum reaches the axis, a verdict alone does not look that far left.
Stability spectrum_around(const WaveProblem& problem, const Wave& wave, double frequency,
                          Observer& observer) {
  Stability found = stability(problem, wave, {.count = 0}, observer);
  if (nearest_to_axis(found, frequency) != nullptr) return found;
  return stability(problem, wave, {.count = found.unstable_count + StabilityOptions().count},
                   observer);
}

}  // namespace

std::optional<double> critical_frequency(const BranchPoint& point) {
  if (point.type == PointType::branch) return 0;
  if (point.type == PointType::period_doubling)
    return std::numbers::pi / point.wave.modulation.value().period;
  return point.type == PointType::hopf || point.type == PointType::torus ? point.frequency
                                                                         : std::nullopt;
}

CriticalMode::CriticalMode(const WaveProblem& problem, const Wave& wave, double frequency,
                           Observer& observer)
    : CriticalMode(problem, wave, frequency, spectrum_around(problem, wave, frequency, observer)) {}

CriticalMode::CriticalMode(const WaveProblem& problem, const Wave& wave, double frequency,
                           const Stability& found)
    : weighting(weighting_of(problem, wave, found.far)) {
  const Eigenvalue* const value = nearest_to_axis(found, frequency);
  if (value == nullptr)
    throw ComputationError("the wave has no eigenvalue near that of the special point");
  rate = value->rate;
  function = value->function;
  for (std::size_t i = 0; i < function.size(); ++i)
    function[i] /= weighting.scales[i / problem.layout().own().count];
  normalise(problem.layout().ranks(), function);
}

std::vector<Complex> CriticalMode::unweighted(const Layout& layout) const {
  constexpr double largest_exponent = 7;
  std::vector<Complex> result = function;
  for (Index f = 0; f < layout.field_count(); ++f) {
    for (Index site = layout.own().first; site < layout.own().end(); ++site)
      result[layout.position(f, site)] *=
          std::exp(std::min(-weighting.exponent(layout.grid, f, site), largest_exponent));
  }
  return result;
}

}  // namespace shiftback

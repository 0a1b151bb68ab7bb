#include <shiftback/stability/spectrum_limit.hpp>

#include <algorithm>
#include <cmath>

namespace shiftback {

namespace {

/// That of an eigenvalue whose rate becomes another. One that is real and negative stays so.
Complex multiplier_with(Complex rate, const Eigenvalue& value, std::optional<double> period) {
  if (!period) return std::exp(std::log(value.multiplier) * rate / value.rate);
  const bool flips = value.multiplier.imag() == 0 && value.multiplier.real() < 0;
  return flips ? -std::exp(rate.real() * *period) : std::exp(rate * *period);
}

}  // namespace

void extrapolate_spectrum(Stability& own, const Stability& finer, double ratio) {
  const auto limit = [=](auto coarse, auto fine) {
    return fine + (fine - coarse) / (ratio * ratio - 1);
  };
  const auto coarse_rates = own.point_rates();
  const auto fine_rates = finer.point_rates();
  // A list ends left of the axis, so only there may one lack what the other has.
  const auto partner = [&](Complex rate, const auto& beside,
                           const auto& others) -> std::optional<Complex> {
    if (others.empty()) return std::nullopt;
    const Complex other = nearest(others, rate);
    const bool is_mutual =
        nearest(beside, other) == rate && (other.imag() == 0) == (rate.imag() == 0);
    return is_mutual ? std::optional(other) : std::nullopt;
  };
  const auto count_lone = [&](const auto& rates, const auto& others) {
    return std::ranges::count_if(rates, [&](Complex rate) {
      return rate.real() > own.near_zero() && !partner(rate, rates, others);
    });
  };
  const bool counts_differ = own.unstable_count != finer.unstable_count;
  const auto lone =
      counts_differ ? count_lone(coarse_rates, fine_rates) + count_lone(fine_rates, coarse_rates)
                    : 0;
  own.checks.push_back({"limit", static_cast<double>(lone), 0,
                        "an unstable eigenvalue is found on only one of two lattices",
                        "Ask for a smaller --accuracy"});

  for (Eigenvalue& value : own.eigenvalues) {
    if (value.kind != EigenvalueKind::point) continue;
    const auto fine = partner(value.rate, coarse_rates, fine_rates);
    if (!fine || value.rate == 0.0) continue;
    const Complex rate = limit(value.rate, *fine);
    value.multiplier = multiplier_with(rate, value, own.period);
    value.rate = rate;
  }
  if (own.sidebands && finer.sidebands) {
    Sidebands& found = *own.sidebands;
    for (const auto value :
         {&Sidebands::group_velocity, &Sidebands::phase_diffusion, &Sidebands::least_damping})
      found.*value = limit(found.*value, (*finer.sidebands).*value);
    found.least_damping = std::min(found.least_damping, found.phase_diffusion);
  }
  if (!own.far || !finer.far) return;
  for (const auto side : {&FarSpectra::behind, &FarSpectra::ahead}) {
    for (const auto edge :
         {&FarSpectrum::essential_edge, &FarSpectrum::weighted_edge, &FarSpectrum::absolute_edge}) {
      double& value = (*own.far).*side.*edge;
      if (const double fine = (*finer.far).*side.*edge; std::isfinite(value + fine))
        value = limit(value, fine);
    }
  }
}

}  // namespace shiftback

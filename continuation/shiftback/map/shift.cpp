#include <shiftback/map/shift.hpp>

namespace shiftback {
namespace {

/// The value at `position` of the polynomial through the eight sites around the interval that
/// starts at `below`.
Stencil lagrange(double position, Index below) {
  constexpr Index before = 3;
  constexpr Index after = 4;
  Stencil stencil{.first = below - before};
  for (Index k = -before; k <= after; ++k) {
    double weight = 1;
    for (Index j = -before; j <= after; ++j) {
      if (j != k) weight *= (position - below - j) / (k - j);
    }
    stencil.weights.push_back(weight);
  }
  return stencil;
}

}  // namespace

Stencil shift_stencil(ShiftMethod method, double sites) {
  if (method == ShiftMethod::euler) return {-1, {-sites / 2, 1, sites / 2}};

  // At a whole site the stencils of two intervals agree, but their derivatives do not. So one fades
  // into the other, though quickly, since their mean damps nothing.
  constexpr double fade_width = 2e-3;
  const Index whole = std::lround(sites);
  const double t = (sites - whole) / fade_width + 0.5;
  if (t <= 0 || t >= 1) return lagrange(sites, t <= 0 ? whole - 1 : whole);
  const double share = t * t * (3 - 2 * t);
  return combine(1 - share, lagrange(sites, whole - 1), share, lagrange(sites, whole));
}

Stencil shift_stencil_derivative(ShiftMethod method, double sites) {
  constexpr double h = 1e-6;  // well within the fade
  Stencil slope = combine(0.5 / h, shift_stencil(method, sites + h), -0.5 / h,
                          shift_stencil(method, sites - h));
  // The rounding of that difference must not give a uniform state a slope.
  slope.weights[slope.weights.size() / 2] -=
      std::reduce(slope.weights.begin(), slope.weights.end());
  return slope;
}

}  // namespace shiftback

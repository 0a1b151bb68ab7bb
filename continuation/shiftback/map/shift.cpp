#include <shiftback/map/shift.hpp>

namespace shiftback {
namespace {

/// The value at `position` of the polynomial through the seven sites around `centre`.
Stencil lagrange(double position, Index centre) {
  constexpr Index half_width = 3;
  Stencil stencil{.first = centre - half_width};
  for (Index k = -half_width; k <= half_width; ++k) {
    double weight = 1;
    for (Index j = -half_width; j <= half_width; ++j) {
      if (j != k) weight *= (position - centre - j) / (k - j);
    }
    stencil.weights.push_back(weight);
  }
  return stencil;
}

}  // namespace

Stencil shift_stencil(ShiftMethod method, double sites) {
  if (method == ShiftMethod::euler) return {-1, {-sites / 2, 1, sites / 2}};

  // Halfway between two sites, one stencil fades into the next. A plain switch would put a jump in
  // the equations, and Newton's method can be caught at a jump.
  constexpr double fade_width = 0.2;
  const auto below = static_cast<Index>(std::floor(sites));
  const double t = (sites - below - 0.5) / fade_width + 0.5;
  if (t <= 0 || t >= 1) return lagrange(sites, t <= 0 ? below : below + 1);
  const double share = t * t * (3 - 2 * t);
  return combine(1 - share, lagrange(sites, below), share, lagrange(sites, below + 1));
}

Stencil shift_stencil_derivative(ShiftMethod method, double sites) {
  constexpr double h = 1e-5;  // the weights are smooth and of order one
  Stencil slope = combine(0.5 / h, shift_stencil(method, sites + h), -0.5 / h,
                          shift_stencil(method, sites - h));
  // The rounding of that difference must not give a uniform state a slope.
  slope.weights[slope.weights.size() / 2] -=
      std::reduce(slope.weights.begin(), slope.weights.end());
  return slope;
}

}  // namespace shiftback

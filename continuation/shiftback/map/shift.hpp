#pragma once

#include <shiftback/map/stencil.hpp>
#include <shiftback/model/settings.hpp>

namespace shiftback {

/// Moves a profile back: out(x) = in(x + sites dx), for any real number of sites.
///
/// The high-order method moves whole sites, and interpolates the rest from eight points. They lean
/// upwind, which damps the grid's own modes in a field that does not diffuse. Euler's, in + sites
/// dx in', is the paper's; it undoes some diffusion and amplifies local fields.
Stencil shift_stencil(ShiftMethod method, double sites);

/// The derivative of that stencil by the number of sites.
Stencil shift_stencil_derivative(ShiftMethod method, double sites);

}  // namespace shiftback

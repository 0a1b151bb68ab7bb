#pragma once

#include <shiftback/map/stencil.hpp>
#include <shiftback/model/settings.hpp>

namespace shiftback {

/// Moves a profile back: out(x) = in(x + sites dx), for any real number of sites.
///
/// The high-order method moves whole sites, and interpolates the rest from seven points. Euler's,
/// in + sites dx in', is the paper's; it undoes some diffusion and amplifies local fields.
Stencil shift_stencil(ShiftMethod method, double sites);

/// The derivative of that stencil by the number of sites.
Stencil shift_stencil_derivative(ShiftMethod method, double sites);

/// What enters at the ends when a wave that moves at `speed` is shifted back.
///
/// The state ahead flows in on the right. A local field is simply fed that value. One that diffuses
/// takes it at the wall, which with the wall's own lack of flux keeps exactly the flux that the
/// state ahead brings in. A field that is `unconditioned` is mirrored, as is
/// everything on the left, where no state is known.
std::vector<Ends> inflow_ends(const Layout& layout, double speed, ConstSpan ahead,
                              const std::function<bool(Index field)>& unconditioned);

}  // namespace shiftback

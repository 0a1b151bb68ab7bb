#pragma once

#include <shiftback/stability/weighted_map.hpp>

namespace shiftback {

/// How far from zero an unstable eigenvalue of the wave can be expected: twice the fastest growth,
/// self-activation or oscillation of the reactions anywhere along it, or four times the rate at
/// which its front passes through the medium. The Jacobian is on the layout's window.
double rate_bound(const WaveProblem& problem, const Wave& wave, const BandMatrix& jacobian);

/// The weights of the far spectra, around the front of a wave; without any, none.
Weighting weighting_of(const WaveProblem& problem, const Wave& wave,
                       const std::optional<FarSpectra>& far);

/// The largest entry of a complex state.
struct Peak {
  Complex value;
  Index site = 0;
  Index field = 0;
};
Peak peak_of(const Layout& layout, const std::vector<Complex>& function);

/// Whether a function is small in the outer twentieth of the domain, on both sides.
bool dies_out(const Layout& layout, const std::vector<Complex>& function);

/// Whether the wave differs from both its end states at a site, and that is not at an end.
bool is_in_core(const WaveProblem& problem, ConstSpan state, Index site);

}  // namespace shiftback

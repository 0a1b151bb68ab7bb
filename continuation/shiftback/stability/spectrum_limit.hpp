#pragma once

#include <shiftback/result/stability.hpp>

namespace shiftback {

/// Takes the point eigenvalues and the edges of a spectrum to the continuum limit, by those on a
/// mesh that is finer by `ratio`. It adds the check that each unstable one is found on both.
void extrapolate_spectrum(Stability& own, const Stability& finer, double ratio);

}  // namespace shiftback

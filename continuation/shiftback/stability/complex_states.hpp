#pragma once

#include <shiftback/solver/band_preconditioner.hpp>
#include <shiftback/stability/weighted_map.hpp>

namespace shiftback {

/// A complex state is stored as a real one with twice the fields: real parts, then imaginary ones.
Layout doubled(Layout layout);

/// For multiplier - L on such states. On a ring, they gain the phase `twist` with each turn.
BandPreconditioner complex_preconditioner(const WaveProblem& problem,
                                          const WeightedMap::Approximation& parts,
                                          Complex multiplier, double twist = 0);

}  // namespace shiftback

#pragma once

#include <shiftback/algebra/band_matrix.hpp>
#include <shiftback/model/model.hpp>

namespace shiftback {

/// The interleaved Jacobian of the PDE that the Chapman-Enskog expansion gives for the lattice,
/// u_t = (D u_x - j)_x + r, in finite volumes with no flux through the walls.
BandMatrix chapman_enskog_jacobian(const Model& model, const Parameters& parameters,
                                   ConstSpan state);

}  // namespace shiftback

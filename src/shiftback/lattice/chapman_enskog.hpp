#pragma once

#include <shiftback/algebra/band_matrix.hpp>
#include <shiftback/coarse/tiles.hpp>
#include <shiftback/lattice/kinetics.hpp>

namespace shiftback {

/// The interleaved Jacobian of the PDE that the Chapman-Enskog expansion gives for the lattice,
/// u_t = (D u_x - j)_x + r, in finite volumes with no flux through the walls. It works on a tile at
/// a time, with kinetics that are bound to the parameters.
BandMatrix chapman_enskog_jacobian(const Model& model, const Parameters& parameters,
                                   ConstSpan state, Lattice& tile, Kinetics& kinetics,
                                   const std::function<void(Tile)>& place);

}  // namespace shiftback

#pragma once

#include <shiftback/coarse/dispersion.hpp>

namespace shiftback {

/// The weight with which a coupling over this distance counts in a response that rings. It falls so
/// smoothly to zero at `reach` that a zigzag leaves nothing in the resolved modes.
double fading(Index distance, Index reach);

/// How much values vary at random from one to the next. Neither a smooth profile counts, nor a
/// zigzag, nor what is confined to less than half of them.
double white_noise(ConstSpan values);

/// Reads the couplings off a linear step that acts on the sites of each variable in turn, by
/// its response to an impulse in the middle. With a size for each field, the variables and the
/// error are relative to those.
Dispersion impulse_response(const LinearMap& step, std::vector<Index> field_of, Grid grid,
                            double time, double error = 0, ConstSpan sizes = {});

}  // namespace shiftback

#pragma once

#include <shiftback/algebra/band_matrix.hpp>
#include <shiftback/coarse/layout.hpp>

namespace shiftback {

/// The interleaved Jacobian of a second-order PDE that does to long waves what a linearised step
/// does. It takes three products per field, with a constant, a cosine and a sine, however many
/// sites there are; and as many again for each longer wave, if the step damps the first too much.
BandMatrix probed_jacobian(const Layout& layout, double duration, const LinearMap& step);

}  // namespace shiftback

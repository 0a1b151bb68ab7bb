#pragma once

#include <shiftback/coarse/layout.hpp>
#include <shiftback/result/neutral_mode.hpp>

namespace shiftback {

/// The change of a state along a symmetry or a translation. For a total, the uniform change that is
/// normal to all which keep it, when the fields count by these scales.
Vector direction_of(const Layout& layout, const NeutralMode& mode, ConstSpan state,
                    ConstSpan scales);

}  // namespace shiftback

#pragma once

#include <shiftback/coarse/layout.hpp>
#include <shiftback/result/neutral_mode.hpp>

namespace shiftback {

/// The change of a state along a symmetry or a translation. For a total, the uniform change that is
/// normal to all which keep it, when the fields count by these scales.
Vector direction_of(const Layout& layout, const NeutralMode& mode, ConstSpan state,
                    ConstSpan scales);

/// Removes the symmetries that move the state as this change does, which would count twice. The
/// change is relative to the scales.
void drop_symmetries_along(NeutralModes& modes, const Layout& layout, ConstSpan state,
                           const Vector& scales, ConstSpan change);

}  // namespace shiftback

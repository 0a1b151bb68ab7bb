#pragma once

#include <shiftback/figure/branch_curves.hpp>

namespace shiftback {

/// Shades the side on which trains are stable, along a tracked onset of their sideband instability.
/// Returns false if the run is none, or the axes are not its two parameters.
bool add_stable_side(Panel& panel, const StoredRun& run, const Axis& x, const Axis& y);

/// For the key.
inline constexpr const char* stable_shade = "#cfe8d5";

}  // namespace shiftback

#pragma once

#include "run.hpp"

namespace shiftback {

/// Repeats the solve of `wave` on finer lattices and on a longer domain, and reports the error of
/// its speed from each cause.
void refine(Run& run, const Wave& wave);

}  // namespace shiftback

#pragma once

#include <shiftback/figure/branch_curves.hpp>

namespace shiftback {

/// For a branch of a random stepper, shades two standard errors on either side of its curve.
void add_error_band(Panel& panel, const StoredRun& run, const Axis& x, const Axis& y,
                    std::size_t colour_number);

}  // namespace shiftback

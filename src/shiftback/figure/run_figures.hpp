#pragma once

#include <shiftback/figure/branch_figure.hpp>

namespace shiftback {

/// Every figure that a run has the data for, for scripts in `directory`.
std::vector<Figure> figures_of(const StoredRun& run, const Axes& axes, const Path& directory);

}  // namespace shiftback

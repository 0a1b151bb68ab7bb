#pragma once

#include <shiftback/figure/gnuplot.hpp>
#include <shiftback/store/stored_run.hpp>

namespace shiftback {

/// A figure for each table that `diagnose` left in the run.
std::vector<Figure> diagnosis_figures(const StoredRun& run, const Path& directory);

}  // namespace shiftback

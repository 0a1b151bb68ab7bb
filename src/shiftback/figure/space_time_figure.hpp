#pragma once

#include <shiftback/figure/gnuplot.hpp>
#include <shiftback/store/stored_run.hpp>

namespace shiftback {

/// Each field over x and time, from a table of format_space_time. Uniform states are drawn against
/// time alone.
Figure space_time_figure(const StoredRun& run, const Path& table, std::string stem,
                         const std::string& title, const Path& directory);

}  // namespace shiftback

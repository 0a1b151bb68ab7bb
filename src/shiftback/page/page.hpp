#pragma once

#include <shiftback/store/stored_run.hpp>

namespace shiftback {

/// The text of report.html: one file, with the plotting library and all data in it.
std::string format_page(const std::vector<StoredRun>& runs);

inline std::string format_page(const StoredRun& run) { return format_page(std::vector{run}); }

}  // namespace shiftback

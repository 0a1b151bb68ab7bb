#pragma once

#include <shiftback/store/stored_run.hpp>

namespace shiftback {

/// The branch as AUTO-07p's b. file. A point's number is negative where the wave is stable, and the
/// types that AUTO lacks, CS and PP, become its UZ.
std::string format_for_auto(const StoredRun& run);

}  // namespace shiftback

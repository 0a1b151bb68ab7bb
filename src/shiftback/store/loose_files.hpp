#pragma once

#include <shiftback/store/run_files.hpp>

namespace shiftback {

/// Those of a run without a record. Tables that were sorted, or saved with semicolons, are put
/// right. Rows and digits that are gone show against run.json and the other tables.
std::shared_ptr<const RunFiles> loose_files(const Path& directory);

}  // namespace shiftback

#pragma once

#include <shiftback/result/checkpoint.hpp>
#include <shiftback/store/stored_run.hpp>

namespace shiftback {

/// Gives the point in a row, with the whole of its state.
using PointReader = std::function<BranchPoint(const StoredRun& run, Index row)>;

/// The text of checkpoint.json. It names its points by their labels. Of several ranks, the first
/// gets it.
std::string format_checkpoint(const Layout& layout, const Checkpoint& checkpoint);

/// Nothing if the run has none. Its vectors are whole on every rank.
std::optional<Checkpoint> read_checkpoint(const Path& directory, const PointReader& read_point);

}  // namespace shiftback

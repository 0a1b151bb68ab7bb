#pragma once

#include <shiftback/result/checkpoint.hpp>
#include <shiftback/store/stored_run.hpp>

namespace shiftback {

/// The text of checkpoint.json. It names its points by their labels. Of several ranks, the first
/// gets it.
std::string format_checkpoint(const Layout& layout, const Checkpoint& checkpoint);

/// Nothing if the run has none. `parameters` gives the names.
std::optional<Checkpoint> read_checkpoint(const Path& directory, const Layout& layout,
                                          const Parameters& parameters);

}  // namespace shiftback

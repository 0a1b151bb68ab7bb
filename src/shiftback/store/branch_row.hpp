#pragma once

#include <shiftback/result/branch_point.hpp>

#include <string>
#include <utility>
#include <vector>

namespace shiftback {

/// Each with the name of its column.
using Cells = std::vector<std::pair<std::string, std::string>>;

/// The row of branch.csv for a point, which has this layout.
Cells cells_of(const Layout& layout, const BranchPoint& point, bool lists_ahead);

}  // namespace shiftback

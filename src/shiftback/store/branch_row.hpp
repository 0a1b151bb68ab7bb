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

/// The column for the value that a point in the continuum limit has on its own mesh.
inline std::string column_on_mesh(const std::string& name) {
  return name == length_name ? "lattice_length" : "lattice_" + name;
}

}  // namespace shiftback

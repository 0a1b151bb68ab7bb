#pragma once

#include <shiftback/figure/branch_figure.hpp>

namespace shiftback {

enum class Tables { just_written, may_be_edited };

/// Draws all figures of one run and writes its report.html, or draws the branches of several in one
/// diagram.
Drawn present(const std::vector<StoredRun>& runs, const Axes& axes, const Path& directory,
              const std::vector<std::string>& formats, Tables tables);

}  // namespace shiftback

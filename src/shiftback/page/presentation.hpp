#pragma once

#include <shiftback/figure/branch_figure.hpp>

namespace shiftback {

enum class Tables { just_written, may_be_edited };

/// Draws all figures of one run, or the branches of several in one diagram, and writes report.html.
Drawn present(const std::vector<StoredRun>& runs, const Axes& axes, const Path& directory,
              const std::vector<std::string>& formats, Tables tables);

/// The diagram and the page alone, however many runs there are.
Drawn present_together(const std::vector<StoredRun>& runs, const Axes& axes, const Path& directory,
                       const std::vector<std::string>& formats,
                       Tables tables = Tables::may_be_edited);

}  // namespace shiftback

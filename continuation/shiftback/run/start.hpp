#pragma once

#include <shiftback/case/case.hpp>
#include <shiftback/store/stored_run.hpp>

#include <array>

namespace shiftback {

/// A point of an earlier run.
struct StoredPoint {
  StoredRun run;
  Index row;
};

/// The case that a run starts from.
struct Start {
  Case given;

  /// The counts that an earlier run chose by itself. They hold unless a new range needs more, so
  /// that a stored point stays a solution.
  CoarseSettings least_counts;

  std::optional<StoredPoint> origin;  ///< if the case was made from one
};

struct StartOptions {
  std::vector<std::string> assignments;  ///< each NAME=VALUE, as for CaseDocument::assign
  bool resume = false;  ///< whether the name is a run directory, whose case is taken as it stands

  /// The file of the case whose name is no path. Without it there are no such cases.
  std::function<Path(const std::string& name)> find_case;
};

/// From a case file, a name for `find_case`, or DIR:LABEL. A stored point becomes the guess, on the
/// lattice that the assignments leave. Throws InputError, on all ranks if any cannot read the same.
Start load_start(const std::string& name, const StartOptions& options = {},
                 const Ranks& ranks = single_rank());

/// The counts that a case may leave open, by their keys in [coarse] and in "chosen" of run.json.
inline constexpr std::array step_count_keys{
    std::pair{"steps", &CoarseSettings::steps},
    std::pair{"lifting_steps", &CoarseSettings::lifting_steps}};

}  // namespace shiftback

#pragma once

#include <shiftback/store/exploration.hpp>
#include <shiftback/store/run_directory.hpp>

#include <functional>

namespace shiftback {

/// The directory of an exploration. Each branch is a run directory within it.
class ExplorationRecord {
 public:
  /// `notes` are members of its run.json. Throws InputError as RunDirectory does.
  ExplorationRecord(const Path& path, RunDirectory::Existing existing, int depth,
                    const Json& notes);

  /// What is to be followed into a directory: the first branch, or that of a stored point.
  struct Task {
    Path directory;
    std::string start;     ///< DIR:LABEL; empty for the first
    bool resumes = false;  ///< whether the directory holds a part of it already
  };

  /// Carries out one task after another. `follow` returns why the branch has failed, or nothing.
  /// Those that an earlier part of the exploration has finished are skipped.
  void explore(const std::function<std::string(const Task&)>& follow);

  /// Completes run.json. The error and the warning may be empty.
  void finish(const std::string& error, const std::string& warning);

  std::vector<StoredRun> runs() const { return exploration_.runs(); }
  const Json& report() const { return report_; }

  /// The text of special-points.csv.
  std::string special_points() const;

 private:
  void add_branch(const Task& task, const std::optional<Origin>& origin, const std::string& error,
                  bool is_finished);
  void store();

  RunDirectory directory_;
  Exploration exploration_;
  Json earlier_ = Json::array();  ///< the branches of an exploration that is resumed
  Json report_;
};

}  // namespace shiftback

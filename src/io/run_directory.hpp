#pragma once

#include <shiftback/io/case.hpp>
#include <shiftback/io/report.hpp>

namespace shiftback {

/// Writes the results of one command into a directory, as they come.
class RunDirectory {
 public:
  /// Throws InputError if the directory cannot be made, or holds a run and `replace` is not set.
  RunDirectory(Path path, bool replace);

  /// runs/STEM, or the first of runs/STEM-2, runs/STEM-3, ... that does not exist.
  static Path unused_path(const std::string& stem);

  const Path& path() const { return path_; }

  /// Adds a row to branch.csv, the profile to points/, and any eigenvalues to spectra/.
  void store(const Layout& layout, const BranchPoint& point);

  /// The tables of a full report on one wave.
  void store(const Layout& layout, const Stability& stability) const;

  void store_report(const std::string& report) const;

 private:
  Path path_;
  std::string branch_;
};

/// Stores every setting in force in a run directory, and the guess if it came from a table.
void store_case(const Case& given, const Path& directory);

}  // namespace shiftback

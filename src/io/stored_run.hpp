#pragma once

#include <shiftback/io/case_document.hpp>
#include <shiftback/io/report.hpp>
#include <shiftback/io/table.hpp>

namespace shiftback {

/// A run directory, opened for reading. Everything here throws InputError for a damaged one.
class StoredRun {
 public:
  explicit StoredRun(Path path);

  const Path& path() const { return path_; }
  const Json& report() const { return report_; }
  const Table& branch() const { return branch_; }

  std::string name() const;
  std::vector<std::string> fields() const;

  /// The parameter of the branch; empty if the run has a single point.
  std::string varied() const;

  /// The row of the branch with this label: a number, a type with its count such as LP1, or `last`.
  Index row_of(const std::string& label) const;

  Path profile_path(Index row) const;

  /// The point in a row, on the sites of `layout`, with values for the names of `parameters`.
  BranchPoint point_at(Index row, const Layout& layout, Parameters parameters) const;

  /// The run's case, changed so that it starts from the point in that row.
  CaseDocument case_at(Index row) const;

 private:
  Path path_;
  Json report_;
  Table branch_;
};

}  // namespace shiftback

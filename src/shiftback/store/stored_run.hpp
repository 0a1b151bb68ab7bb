#pragma once

#include <shiftback/case/case_document.hpp>
#include <shiftback/file/table.hpp>
#include <shiftback/store/report.hpp>
#include <shiftback/store/run_files.hpp>

namespace shiftback {

/// The run.json of a directory. Throws InputError if there is none, or it is damaged.
Json read_report(const Path& directory);

/// The same, from files that are open already: opening a run checks its whole record.
Json report_in(const RunFiles& files, const Path& directory);

/// The case of a run. Its case.toml may have been edited in [solver] and [stepper], on which no
/// point depends; any other change is refused with InputError.
CaseDocument read_stored_case(const RunFiles& files, const Path& directory);

/// A run directory, opened for reading. Everything here throws InputError for a damaged one.
class StoredRun {
 public:
  explicit StoredRun(Path path);

  const Path& path() const { return path_; }
  const Json& report() const { return report_; }
  const Table& branch() const { return branch_; }
  const RunFiles& files() const { return *files_; }

  /// A table as the run wrote it, by its path.
  bool has(const Path& file) const { return files_->has(name_of(file)); }
  Table table(const Path& file) const { return Table::parse(files_->text(name_of(file)), file); }

  std::string name() const;
  std::vector<std::string> fields() const;

  /// A text in run.json; empty if it has none under that key.
  std::string note(const std::string& key) const;

  /// The name of one of our columns in branch.csv, which gives way to a parameter's.
  std::string own_column(const std::string& name) const {
    return branch_.has(name + "_") && is_parameter(name) ? name + "_" : name;
  }

  /// In one of our columns, if the run has that.
  std::optional<double> own_number(const std::string& name, Index row) const;

  /// Whether the point in a row is a modulated wave. The Hopf point that they start from has a
  /// period too.
  bool is_modulated(Index row) const;

  /// Of each point, or `otherwise` if the run has none.
  std::vector<std::string> verdicts(const std::string& otherwise) const;

  /// The parameter of the branch; empty if the run has a single point.
  std::string varied() const;

  /// Whether the length was varied or solved for.
  bool varies_length() const {
    return varied() == length_name || note("solved_for") == length_name;
  }

  /// The column of branch.csv for what can be varied.
  std::string column_of(const std::string& name) const {
    return name == length_name ? own_column("length") : name;
  }

  /// The row of the branch with this label: a number, a type with its count such as LP1, or `last`.
  Index row_of(const std::string& label) const;

  Path profile_path(Index row) const;
  Path period_path(Index row) const { return path_ / "periods" / profile_path(row).filename(); }

  /// The point in a row, on the sites of `layout`, with values for the names of `parameters`.
  BranchPoint point_at(Index row, const Layout& layout, Parameters parameters) const;

  /// That of the point in a row, in a run that adapted it. `dt` serves if the run lists none.
  Mesh mesh_at(Index row, double dt) const;

  /// The run's case, changed so that it starts from the point in that row, but for its guess.
  CaseDocument case_at(Index row) const;

 private:
  bool is_parameter(const std::string& name) const;

  Extrapolation extrapolation_at(Index row, const Layout& layout, const Wave& wave) const;

  std::string name_of(const Path& file) const { return file.lexically_relative(path_).string(); }

  Path path_;
  std::shared_ptr<const RunFiles> files_;
  Json report_;
  Table branch_;
};

}  // namespace shiftback

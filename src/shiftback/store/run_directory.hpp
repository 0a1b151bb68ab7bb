#pragma once

#include <shiftback/case/case.hpp>
#include <shiftback/file/journal.hpp>
#include <shiftback/profile/profile_table.hpp>
#include <shiftback/store/report.hpp>
#include <shiftback/store/run_files.hpp>

namespace shiftback {

/// Writes the results of one command into a directory, as they come. All ranks call it, and the
/// first writes.
class RunDirectory {
 public:
  /// What to do about a run that the directory holds.
  enum class Existing { refuse, replace, keep };

  /// Locks the directory while it lives. Throws InputError if it cannot be made, is in use, or
  /// holds something that must not be overwritten.
  RunDirectory(Path path, Existing existing, const Ranks& ranks);
  RunDirectory(const RunDirectory&) = delete;
  RunDirectory& operator=(const RunDirectory&) = delete;
  ~RunDirectory();

  /// runs/STEM, or the first of runs/STEM-2, runs/STEM-3, ... that does not exist.
  static Path unused_path(const std::string& stem);

  const Path& path() const { return path_; }

  /// Adds a row to branch.csv, the profile to points/, any eigenvalues to spectra/, and any
  /// oscillation to periods/. The values at x = length are worth a column only where the case does
  /// not give them.
  void store(const Layout& layout, const BranchPoint& point, bool lists_ahead = false);

  /// Changes the type in the last row.
  void retype_last(PointType type);

  /// Takes up the stored branch again with only its first points, and without what its end wrote.
  /// It changes nothing until it has read all. Returns a sentence if tables had been edited.
  std::string take_up(int points);

  /// Every setting in force, and the guess if it came from a table. The guess lies as `layout`
  /// says.
  void store(const Case& given, const Layout& layout);

  /// The tables of a full report on one wave.
  void store(const Layout& layout, const Stability& stability);

  void store_report(const std::string& report) { write("run.json", report); }

  /// The first rank's text, as a file of this name.
  void write(const std::string& name, std::string_view text);

  /// Stores the report, and forces all so far to the disk; then the checkpoint that counts on it,
  /// if there is one.
  void secure(const std::string& report, const std::optional<std::string>& checkpoint = {});

  /// Writes the tables of a run again if they were edited, unless it is running; see restore_files.
  static std::string restore(const RunFiles& files, const Path& path);

 private:
  void lock(Existing existing);
  void adopt(const RunFiles& files);
  void drop_points_after(int points);
  void write_profile(const std::string& name, const Layout& layout, ConstSpan state,
                     const std::string& text);

  const Ranks& ranks_;
  Path path_;
  int lock_ = -1;
  std::optional<Journal> record_;        ///< on the first rank
  std::optional<ProfileFormat> format_;  ///< of the latest point
  std::string branch_;                   ///< the text of branch.csv, on the first rank
};

}  // namespace shiftback

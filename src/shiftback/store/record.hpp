#pragma once

#include <shiftback/file/journal.hpp>
#include <shiftback/store/run_files.hpp>

#include <map>

namespace shiftback {

/// A run's own copy of all that it writes, as a Journal. An entry is a file, of which the latest
/// counts, or one of those below.
inline constexpr const char* record_name = ".record";

namespace record_entry {
inline const std::string row = "+row";       ///< the next line of branch.csv
inline const std::string last_row = "=row";  ///< in place of its last line
inline const std::string keep =
    "-points";  ///< all but so many points are dropped, with what the end of the run wrote
inline const std::string packed = "packed:";  ///< before the name of a packed profile
}  // namespace record_entry

/// Whether a run that goes on after so many points has no use for a file.
bool is_outdated(const std::string& name, int points);

class RecordedFiles : public RunFiles {
 public:
  explicit RecordedFiles(const Path& directory);

  std::vector<std::string> names() const override;
  bool has(const std::string& name) const override;
  std::string text(const std::string& name) const override;
  bool is_recorded() const override { return true; }

  bool has_damaged_end() const { return journal_.has_damaged_end(); }

  /// That it ever had.
  int most_points() const { return most_points_; }

 private:
  Journal journal_;
  std::map<std::string, Journal::Entry> files_;
  std::vector<std::string> lines_;  ///< of branch.csv
  int most_points_ = 0;
};

}  // namespace shiftback

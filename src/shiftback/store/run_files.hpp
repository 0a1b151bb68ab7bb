#pragma once

#include <shiftback/file/files.hpp>

#include <memory>
#include <vector>

namespace shiftback {

/// The files of a run as the program wrote them, whatever users have done to them since. Names are
/// relative to its directory.
class RunFiles {
 public:
  virtual ~RunFiles() = default;

  /// From the run's record or, where that is missing or damaged, from its tables. Throws InputError
  /// if it is no run.
  static std::shared_ptr<const RunFiles> open(const Path& directory);

  virtual std::vector<std::string> names() const = 0;
  virtual bool has(const std::string& name) const = 0;

  /// Throws InputError, which says what is lost, if it cannot be had.
  virtual std::string text(const std::string& name) const = 0;

  virtual bool is_recorded() const = 0;
};

/// Reads them all, and then writes those that differ again. What a user had made of one is kept
/// under another name. Returns a sentence on that, or nothing.
std::string restore_files(const RunFiles& files, const Path& directory);

}  // namespace shiftback

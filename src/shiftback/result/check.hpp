#pragma once

#include <algorithm>
#include <string>
#include <vector>

namespace shiftback {

/// A test of a result, by another route than the one that produced it.
struct Check {
  std::string name;
  double value = 0;  ///< without units; an exact result has zero
  double limit = 0;

  /// What it means, and what to do, if the value exceeds the limit.
  std::string cause;
  std::string cure;

  bool passed() const { return value <= limit; }
};

/// The first that did not pass; null if all did.
inline const Check* first_failed(const std::vector<Check>& checks) {
  const auto found = std::ranges::find_if_not(checks, &Check::passed);
  return found == checks.end() ? nullptr : &*found;
}

}  // namespace shiftback

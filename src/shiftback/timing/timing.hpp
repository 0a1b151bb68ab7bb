#pragma once

#include <array>
#include <chrono>
#include <string_view>

namespace shiftback {

enum class Activity {
  other,
  stepping,
  factoring,
  preconditioning,
  gmres,
  far_field,
  eigenvalues,
  storing,
  drawing,
  communicating
};

inline constexpr std::array<std::string_view, 10> activity_names{
    "other",     "stepping",    "factoring", "preconditioning", "gmres",
    "far_field", "eigenvalues", "storing",   "drawing",         "communicating"};

/// While it lives, this thread's time goes to an activity, except for that of scopes within it.
class Timed {
 public:
  explicit Timed(Activity activity);
  Timed(const Timed&) = delete;
  Timed& operator=(const Timed&) = delete;
  ~Timed();

  /// By activity, since this thread first opened a scope.
  static std::array<double, activity_names.size()> seconds();

 private:
  Activity outer_;
};

}  // namespace shiftback

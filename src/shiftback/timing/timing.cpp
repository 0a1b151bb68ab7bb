#include <shiftback/timing/timing.hpp>

#include <utility>

namespace shiftback {
namespace {

struct Stopwatch {
  /// Returns the activity that it interrupts.
  Activity switch_to(Activity next) {
    const auto now = std::chrono::steady_clock::now();
    seconds.at(static_cast<std::size_t>(current)) +=
        std::chrono::duration<double>(now - since).count();
    since = now;
    return std::exchange(current, next);
  }

  std::array<double, activity_names.size()> seconds{};
  Activity current = Activity::other;
  std::chrono::steady_clock::time_point since = std::chrono::steady_clock::now();
};

thread_local Stopwatch stopwatch;

}  // namespace

Timed::Timed(Activity activity) : outer_(stopwatch.switch_to(activity)) {}

Timed::~Timed() { stopwatch.switch_to(outer_); }

std::array<double, activity_names.size()> Timed::seconds() {
  stopwatch.switch_to(stopwatch.current);
  return stopwatch.seconds;
}

}  // namespace shiftback

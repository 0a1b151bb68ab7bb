#pragma once

#include <shiftback/branch/curve.hpp>
#include <shiftback/branch/options.hpp>

namespace shiftback {

/// A value of one entry of the points of a curve, at which the branch gets a point.
struct Event {
  Index entry;  ///< counted from the end: 1 is the parameter
  double value;
  PointType type;
};

/// Those that the curve passes after `from`, up to and including `to`, in that order. Of several at
/// one place, the first in `events` is kept.
std::vector<Event> events_passed(std::vector<Event> events, const Solution& from,
                                 const Solution& to);

}  // namespace shiftback

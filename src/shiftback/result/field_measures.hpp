#pragma once

#include <shiftback/coarse/domain.hpp>

namespace shiftback {

/// What is reported of one field's profile.
struct Measures {
  double behind = 0;  ///< at the first site
  double ahead = 0;   ///< at the last site
  double min = 0;
  double max = 0;
  double slope = 0;         ///< the steepest, without its sign
  Index steepest_site = 0;  ///< the left one of the two sites between which that slope lies

  double range() const { return max - min; }
  double at(Side side) const { return side == Side::left ? behind : ahead; }
};

}  // namespace shiftback

#pragma once

#include <shiftback/coarse/layout.hpp>
#include <shiftback/result/modulation.hpp>

namespace shiftback {

/// Whole states at equal intervals of time, in a frame that moves with the wave.
struct SpaceTime {
  Layout layout;
  Vector times;
  std::vector<Vector> states;
};

/// Over one period, with the first state again at its end. All ranks call it.
SpaceTime space_time_of(const Layout& layout, const Modulation& modulation);

/// A table for pictures, with the columns time, x and the fields. It has about a hundred sites,
/// from the stretch in which anything changes, and five digits.
std::string format_space_time(const SpaceTime& course);

}  // namespace shiftback

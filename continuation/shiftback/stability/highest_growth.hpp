#pragma once

#include <shiftback/algebra/vector.hpp>

namespace shiftback {

/// The rates of all modes with a wave number, as many for each.
using RatesOfWaves = std::function<std::vector<Complex>(double wave_number)>;

struct Summit {
  double wave_number = 0;
  double growth = -HUGE_VAL;
};

/// The largest real part between the first and the last of the rising wave numbers, to a tolerance.
///
/// A band of growth may be far narrower than their spacing. So every branch is watched, also where
/// it lies below others, and an interval is halved while the curvature of any branch could lift it
/// to the top, or while two branches near the top approach each other, as they do at a resonance.
Summit highest_growth(const RatesOfWaves& rates, ConstSpan wave_numbers, double tolerance);

}  // namespace shiftback

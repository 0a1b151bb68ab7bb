#pragma once

#include <shiftback/result/field_measures.hpp>

#include <memory>
#include <optional>

namespace shiftback {

/// What a modulated wave does during one period, in the frame of its mean speed.
struct Oscillation {
  /// The states at equal times, from the wave's own on. Their count has the factors 2, 3 and 5.
  std::vector<Vector> frames;
  std::size_t steepest_frame = 0;

  /// Per field: the extremes and the steepest slope of the whole period, and the means at the ends.
  std::vector<Measures> fields;
  std::vector<Measures> low;  ///< the least and the largest that each measure gets
  std::vector<Measures> high;

  /// The largest difference between states half a period apart, relative to the scales of the
  /// fields. It vanishes where the wave becomes steady, and where a doubled period is halved.
  double swing = 0;
  double slowness = 0;       ///< the least rate of change, as a share of the largest
  double error_in_time = 0;  ///< of the interpolation between coarse steps, in those scales too
};

/// What goes with a wave that returns to itself, shifted, only after a period.
struct Modulation {
  double period = 0;
  std::shared_ptr<const Oscillation> oscillation;  ///< null for a guess, and for a stored wave

  /// Where the period is that of the continuum limit: the one that goes with the state, and the
  /// error.
  std::optional<double> period_on_mesh;
  std::optional<double> period_error;
};

}  // namespace shiftback

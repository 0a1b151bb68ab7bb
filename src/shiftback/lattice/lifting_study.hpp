#pragma once

#include <shiftback/model/model.hpp>
#include <shiftback/model/settings.hpp>

namespace shiftback {

/// How a lattice that was lifted from the fields of a running one returns to it.
struct LiftingError {
  Vector errors;  ///< the root mean square difference of the populations, after 0, 1, 2, ... steps
  double decay_rate = 0;   ///< per step, of the part of the difference that dies out
  int steps_to_level = 0;  ///< until the error is within 10% of its last value for good
};

/// Runs the lattice from `state` until it is slaved, lifts its fields as `settings` says, and runs
/// both side by side for `steps`.
LiftingError study_lifting(const Model& model, const Parameters& parameters, ConstSpan state,
                           const CoarseSettings& settings, int steps);

}  // namespace shiftback

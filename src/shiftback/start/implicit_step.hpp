#pragma once

#include <shiftback/start/rough_pde.hpp>

namespace shiftback {

/// Linearly implicit Euler steps of adaptive length. They are rough, but no stiffness limits them,
/// and near a steady solution they grow until they are Newton's method.
class ImplicitStepper {
 public:
  Vector state;
  double speed = 0;  ///< of the frame
  double time = 0;
  double length = 0;        ///< of the next step
  double tolerance = 0.02;  ///< on the error of a step, relative to the scales

  /// `scales` has one for each field, or zero. With a `phase`, the speed is such that the change
  /// has no part along that. Returns the largest change, relative to the scales. Throws
  /// ComputationError if no step is finite.
  double step(RoughPde& pde, ConstSpan scales, ConstSpan phase = {});
};

/// The largest size of an eigenvalue, and the largest real part, of the kinetics at a uniform
/// state.
struct LocalRates {
  double fastest = 0;
  double growth = -HUGE_VAL;
  double steady_growth = -HUGE_VAL;  ///< among those that are real

  /// All are NaN where the model has no meaning.
  LocalRates(RoughPde& pde, ConstSpan values);
};

}  // namespace shiftback

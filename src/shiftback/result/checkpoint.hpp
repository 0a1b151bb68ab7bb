#pragma once

#include <shiftback/result/branch_point.hpp>

namespace shiftback {

/// All that a branch needs to go on from one of its points as if it had never stopped.
struct Checkpoint {
  BranchPoint point;
  Vector extras;  ///< the unknowns and parameters that follow the state
  Vector tangent;
  Vector curvature;  ///< empty at the first point
  double step = 0;   ///< the length of the next
  int steps = 0;     ///< taken so far

  /// Where a loop would close, and in which direction the parameter then goes.
  std::optional<BranchPoint> anchor;
  double anchor_heading = 0;

  Vector scales;  ///< of the fields, as far as they have been adapted; may be empty
};

}  // namespace shiftback

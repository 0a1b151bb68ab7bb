#pragma once

#include <shiftback/branch/curve.hpp>

namespace shiftback {

/// That of the bordered Jacobian at a point of a curve. Its sign changes at a simple branch point,
/// and also in a step that jumps across an imperfect one.
struct Determinant {
  int sign = 0;          ///< 0 if it is not known
  bool is_tiny = false;  ///< whether the point may be a branch point itself
};

/// Finds it at one point of a branch after another, from the band factors of the approximate
/// Jacobian. Where their sign is in doubt, a few products with the true Jacobian put it right.
class DeterminantWatch {
 public:
  /// With `needs_test` it takes those products in any case.
  Determinant at(const CurvePoint& place, bool needs_test);

 private:
  int sign_of_factors_ = 0;  ///< at the latest point
  int trusted_points_ = 0;   ///< that may still pass without such a test
};

}  // namespace shiftback

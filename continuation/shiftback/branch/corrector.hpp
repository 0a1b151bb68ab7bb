#pragma once

#include <shiftback/branch/curve.hpp>
#include <shiftback/solver/newton.hpp>

namespace shiftback {

/// Brings predicted points onto a curve. Every method throws ComputationError if it fails.
class Corrector {
 public:
  /// A change of the parameter by `parameter_scale` counts as an arclength of 1.
  Corrector(Curve& curve, double parameter_scale, Observer& observer);

  /// The solution at the parameter of `guess`, exactly.
  Solution at_parameter(Vector guess);

  /// The solution that lies as far along the tangent of `from` as `guess` does.
  Solution beyond(const CurvePoint& from, Vector guess);

  /// The solution in the plane through `guess` that has this normal.
  Solution in_plane(const Vector& guess, ConstSpan normal);

  /// Centres the curve on a solution, and adds the tangent whose product with `orientation` is
  /// positive.
  CurvePoint with_tangent(Solution solution, const Vector& orientation, double tolerance = 1e-6);

  /// The same with a tangent that is known.
  CurvePoint with_direction(Solution solution, ConstSpan tangent);

  /// Centres the curve on a branch point, and adds as its tangent the direction in which solutions
  /// leave it at right angles to the known branch, which has the direction `known`.
  CurvePoint across(Solution solution, ConstSpan known);

  /// Returns to a point that a failed step had left.
  void centre_on(const Solution& solution) { curve_.centre_on(solution); }

 private:
  CurvePoint centred(Solution solution);

  Curve& curve_;
  double parameter_weight_;
  Newton newton_;
};

}  // namespace shiftback

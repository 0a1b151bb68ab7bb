#pragma once

#include <shiftback/branch/curve.hpp>
#include <shiftback/solver/newton.hpp>

namespace shiftback {

/// Brings predicted points onto a curve. Every method throws ComputationError if it fails.
class Corrector {
 public:
  /// Enough for a tangent to predict with, and to give the sign of a heading that is not near a
  /// turn.
  static constexpr double rough_tolerance = 1e-3;
  static constexpr double near_turn = 30 * rough_tolerance;

  /// For a tangent near a singular point.
  static constexpr double fine_tolerance = 1e-9;

  /// A prediction is close, so Newton's method either converges at once or the step is too long.
  Corrector(Curve& curve, Observer& observer, int most_steps = 8);

  /// The solution at the parameter of `guess`, exactly. Its error is small beside `step`, the
  /// distance to its neighbour.
  Solution at_parameter(Vector guess, double step = 1);

  /// The same for a point that was a solution when it was stored. It stays if it still is.
  Solution stored(Vector point);

  /// The solution that lies as far along the tangent of `from` as `guess` does.
  Solution beyond(const CurvePoint& from, Vector guess);

  /// The solution in the plane through `guess` that has this normal.
  Solution in_plane(const Vector& guess, ConstSpan normal, double step = 1);

  /// Centres the curve on a solution, and adds the tangent whose product with `orientation` is
  /// positive.
  CurvePoint with_tangent(Solution solution, const Vector& orientation,
                          double tolerance = fine_tolerance);

  /// Near a turn the sign of the heading counts, and then this makes the point and its tangent as
  /// accurate as that needs.
  CurvePoint sharpened(CurvePoint point);

  /// Centres the curve on a solution, and adds the tangent along which the parameter moves by the
  /// sign of `change`.
  CurvePoint heading_for(Solution solution, double change);

  /// The same with a tangent that is known.
  CurvePoint with_direction(Solution solution, ConstSpan tangent);

  /// Returns to a point that a failed step had left.
  void centre_on(const Solution& solution) { curve_.centre_on(solution); }

  Curve& curve() { return curve_; }
  LinearSolver& linear_solver() { return newton_.linear_solver(); }

 private:
  Newton::Options options_for(double step) const;
  CurvePoint centred(Solution solution);

  Curve& curve_;

  Newton newton_;
  int most_steps_;
};

}  // namespace shiftback

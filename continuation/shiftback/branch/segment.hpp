#pragma once

#include <shiftback/branch/corrector.hpp>

namespace shiftback {

/// The stretch of a curve between two of its points, in which special points are sought. Both
/// points must outlive it.
class Segment {
 public:
  Segment(Corrector& corrector, const CurvePoint& from, const CurvePoint& to);

  /// An interpolated tangent takes no solve, and exists at a branch point too.
  enum class Tangent { solved, interpolated };

  CurvePoint at(double fraction, Tangent tangent) const;

  struct Located {
    CurvePoint point;
    double precision = 0;  ///< in the parameter
  };

  /// The point where `test` is zero. It has the given values of opposite sign at the ends, and is
  /// known to within `noise`.
  Located locate(const std::function<double(const CurvePoint&)>& test,
                 std::pair<double, double> values, double noise, Tangent tangent) const;

  /// The solution at which an entry of the point, which passes `value` once, has it exactly.
  Solution where(Index entry, double value) const;

 private:
  /// Cubic Hermite interpolation, at a fraction of the way.
  Vector interpolate(double fraction) const;
  double interpolate(double fraction, Index entry) const;

  Corrector& corrector_;
  const CurvePoint& from_;
  const CurvePoint& to_;
  double length_;
  double end_speed_;  ///< turns the tangent at the far end into a derivative by the fraction
};

}  // namespace shiftback

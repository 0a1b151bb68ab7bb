#pragma once

#include <shiftback/branch/corrector.hpp>
#include <shiftback/branch/wave_curve.hpp>

namespace shiftback {

/// Whether a function with these positive values at the ends of an interval can reach zero within
/// it, if it lies at most sag t (1 - t) below the chord at the fraction t.
inline bool can_reach_zero(double first, double second, double sag) {
  return sag > 0 && std::sqrt(first) + std::sqrt(second) <= std::sqrt(sag);
}

/// The stretch of a curve between two of its points, in which special points are sought. Both
/// points must outlive it.
class Segment {
 public:
  Segment(Corrector& corrector, const CurvePoint& from, const CurvePoint& to);

  const CurvePoint& from() const { return from_; }
  const CurvePoint& to() const { return to_; }
  double length() const { return length_; }

  /// The largest angle between the chord and the two tangents.
  double bend() const;

  /// Throws ComputationError if that is so large that the ends may lie on different branches.
  void require_smooth() const;

  /// Whether the parameter, which moves one way at both ends, may turn twice between them.
  bool may_hide_folds() const;

  /// Cubic Hermite interpolation, at a fraction of the way.
  Vector interpolate(double fraction) const;

  /// How much the parameter changes from there within `uncertainty` of the way.
  double parameter_change(double fraction, double uncertainty) const;

  CurvePoint with_interpolated_tangent(Solution solution, double fraction) const;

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
  double interpolate(double fraction, Index entry) const;

  Corrector& corrector_;
  const CurvePoint& from_;
  const CurvePoint& to_;
  double length_;
  double end_speed_;  ///< turns the tangent at the far end into a derivative by the fraction
};

/// Where the validity of a curve's closure, which has opposite signs at two points, is zero.
Segment::Located end_of_closure(WaveCurve& curve, Corrector& corrector, const CurvePoint& from,
                                const CurvePoint& to);

/// The solution near a guess that has the same value in one entry.
Solution solution_holding(Corrector& corrector, Vector guess, Index entry, ConstSpan weights);

}  // namespace shiftback

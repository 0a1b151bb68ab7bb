#pragma once

#include <shiftback/branch/corrector.hpp>

namespace shiftback {

/// The stretch of a curve between two of its points, in which special points are sought. Both
/// points must outlive it.
class Segment {
 public:
  Segment(Corrector& corrector, const CurvePoint& from, const CurvePoint& to);

  /// The point where `test` is zero. It has opposite signs at the ends.
  CurvePoint locate(const std::function<double(const CurvePoint&)>& test) const;

  /// The solution at exactly this value, which the parameter passes once between the ends.
  Solution at_parameter(double value) const;

 private:
  /// Cubic Hermite interpolation, at a fraction of the way.
  Vector interpolate(double fraction) const;
  double interpolate(double fraction, std::size_t entry) const;

  Corrector& corrector_;
  const CurvePoint& from_;
  const CurvePoint& to_;
  double length_;
  double end_speed_;  ///< turns the tangent at the far end into a derivative by the fraction
};

/// A zero of `function`, which has the given values of opposite sign at the ends of an interval, to
/// within `tolerance`.
double find_zero(const std::function<double(double)>& function, std::pair<double, double> interval,
                 std::pair<double, double> values, double tolerance);

}  // namespace shiftback

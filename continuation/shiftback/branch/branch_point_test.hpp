#pragma once

#include <shiftback/branch/segment.hpp>

namespace shiftback {

/// That of the bordered Jacobian at a point of a curve. Its sign changes at a simple branch point,
/// and also in a step that jumps across an imperfect one.
struct Determinant {
  int sign = 0;          ///< 0 if it is not known
  bool is_tiny = false;  ///< whether the point may be a branch point itself
};

/// From the band factors of the approximate Jacobian. Where those are nearly singular, one product
/// with the true Jacobian puts their sign right.
Determinant determinant_at(const CurvePoint& place, bool is_probed);

/// A smooth function along a segment that is zero where the bordered Jacobian is singular. It is
/// taken on the interpolant, which runs through that place whether or not any solutions do.
class BranchPointTest {
 public:
  BranchPointTest(Corrector& corrector, const Segment& segment);

  /// The fraction of the way at which it is zero; none if it has one sign at both ends.
  std::optional<double> zero() const { return zero_; }

  /// The branch point there. Throws ComputationError if the equations have no solution at that
  /// place, so that the ends lie on two branches which only pass each other.
  Segment::Located branch_point() const { return branch_point(0); }

 private:
  Segment::Located branch_point(int narrowings) const;
  Segment::Located on_interpolant() const;
  Vector solve(const Evaluation& at, ConstSpan right_side, double tolerance) const;
  double value(const Evaluation& at, double tolerance) const;

  Corrector& corrector_;
  const Segment& segment_;
  Border against_;  ///< the null vector

  std::optional<double> zero_;
  double uncertainty_ = 0;  ///< of that
};

}  // namespace shiftback

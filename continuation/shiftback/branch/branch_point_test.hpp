#pragma once

#include <shiftback/branch/segment.hpp>

namespace shiftback {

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
  void seek_zero(LinearSolver* solver);
  Segment::Located branch_point(int narrowings) const;
  Segment::Located on_interpolant() const;
  double value(const Evaluation& at, double tolerance) const;

  Corrector& corrector_;
  const Segment& segment_;
  Border against_;  ///< the null vector

  std::optional<double> zero_;
  double uncertainty_ = 0;  ///< of that
};

}  // namespace shiftback

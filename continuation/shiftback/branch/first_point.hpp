#pragma once

#include <shiftback/branch/detector.hpp>

namespace shiftback {

/// Sees to it that a branch does not end as if done while its parameter has never left the start.
/// Both methods throw ComputationError if it is stuck there.
class StartWatch {
 public:
  /// A branch that is resumed is not new. `scale` is that of the parameter.
  StartWatch(bool is_new, double parameter, double scale, Bounds bounds)
      : has_left_(!is_new), parameter_(parameter), scale_(scale), bounds_(bounds) {}

  void note_step(double parameter);
  void note_failure(const AnalysedPoint& from) const;

 private:
  bool has_left_;
  double parameter_;
  double scale_;
  Bounds bounds_;
  int steps_ = 0;
};

/// If a branch starts on a fold, a Hopf point or a branch point, `start` gets that type, and the
/// result is a point just beyond it. No step passes such a point, so it is sought on both sides.
/// Throws ComputationError if `start` lies on no single branch.
std::optional<AnalysedPoint> pass_special_start(Corrector& corrector, BifurcationDetector& detector,
                                                AnalysedPoint& start);

/// The same for a start that is known to be a branch point, with a rough tangent.
AnalysedPoint leave_branch_point(Corrector& corrector, BifurcationDetector& detector,
                                 AnalysedPoint& start, double step);

}  // namespace shiftback

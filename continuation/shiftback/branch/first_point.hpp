#pragma once

#include <shiftback/branch/detector.hpp>

namespace shiftback {

ComputationError stuck_in_family();

/// If a branch starts on a fold, a Hopf point or a branch point, `start` gets that type, and the
/// result is a point just beyond it. No step passes such a point, so it is sought on both sides.
/// Throws that error if `start` lies on no single branch.
std::optional<AnalysedPoint> pass_special_start(Corrector& corrector, BifurcationDetector& detector,
                                                AnalysedPoint& start);

/// The same for a start that is known to be a branch point, with a rough tangent.
AnalysedPoint leave_branch_point(Corrector& corrector, BifurcationDetector& detector,
                                 AnalysedPoint& start, double step);

}  // namespace shiftback

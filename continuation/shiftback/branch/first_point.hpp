#pragma once

#include <shiftback/branch/detector.hpp>

namespace shiftback {

/// If a branch starts on a fold, a Hopf point or a branch point, `start` gets that type, and the
/// result is a point just beyond it. No step passes such a point, so it is sought on both sides.
std::optional<AnalysedPoint> pass_special_start(Corrector& corrector, BifurcationDetector& detector,
                                                AnalysedPoint& start);

}  // namespace shiftback

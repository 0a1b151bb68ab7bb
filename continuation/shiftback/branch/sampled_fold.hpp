#pragma once

#include <shiftback/branch/sampled_curve.hpp>

#include <deque>

namespace shiftback {

/// Among points whose first and last are clearly short of the `farthest`, samples the fold at the
/// vertex of the parabola through those three. If that fails, the farthest stands for it. Its
/// errors include that of its place along the branch.
void mark_fold(const SampledCurve& curve, std::deque<BranchPoint>& points, Index farthest);

}  // namespace shiftback

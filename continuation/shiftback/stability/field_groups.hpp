#pragma once

#include <shiftback/problem/problem.hpp>
#include <shiftback/result/wave.hpp>

namespace shiftback {

/// Fields whose disturbances act on each other, and on no others.
using FieldGroup = std::vector<Index>;

/// Along a wave with this Jacobian on the layout's window, and in its far states. The group that
/// has the front comes first.
std::vector<FieldGroup> independent_groups(const WaveProblem& problem, const Wave& wave,
                                           const BandMatrix& jacobian,
                                           const std::array<Vector, 2>& far_states);

}  // namespace shiftback

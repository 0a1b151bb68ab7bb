#pragma once

#include <shiftback/problem/problem.hpp>
#include <shiftback/result/branch_point.hpp>
#include <shiftback/store/stored_run.hpp>

namespace shiftback {

/// The point in a row, with the whole of its state: on its own mesh if the problem adapts that, and
/// otherwise on the problem's.
BranchPoint whole_point(const WaveProblem& problem, const StoredRun& run, Index row);

/// Leaves a wave only this rank's part of its state. All ranks call it.
void keep_own_part(const WaveProblem& problem, Wave& wave);

/// Both.
BranchPoint stored_point(const WaveProblem& problem, const StoredRun& run, Index row);

}  // namespace shiftback

#pragma once

#include <shiftback/branch/follow.hpp>
#include <shiftback/run/case_problem.hpp>

namespace shiftback {

/// The stored special point that a run starts from, which must have one of these types. `option`
/// is the one that asks for it.
Departure read_departure(const CaseProblem& setup, const std::vector<PointType>& types,
                         const std::string& option);

/// Whether a run starts from a stored point at which two branches in this parameter cross.
bool starts_on_branch_point(const CaseProblem& setup, const std::string& parameter);

/// Keeps the point and its neighbour in the new run, for --resume.
void store_departure(const CaseProblem& setup, const Departure& departure,
                     const Path& run_directory);

/// Whether the stable waves next to a stored point lie "above" it in the varied parameter, or
/// "below"; empty if none do.
std::string stable_side(const StoredPoint& origin);

/// The bounds of a stored branch.
Bounds earlier_bounds(const StoredRun& stored);

}  // namespace shiftback

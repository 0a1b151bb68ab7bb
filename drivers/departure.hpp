#pragma once

#include "run.hpp"

#include <shiftback/branch/follow.hpp>

namespace shiftback {

/// The stored special point that a run starts from, which must have one of these types. `option`
/// is the one that asks for it.
Departure read_departure(const Run& run, const std::vector<PointType>& types,
                         const std::string& option);

/// Keeps the point and its neighbour in the new run, for --resume.
void store_departure(const Run& run, const Departure& departure);

/// The bounds of the run that holds that point.
Bounds earlier_bounds(const Run& run);

}  // namespace shiftback

#pragma once

#include <shiftback/mesh/mesh_errors.hpp>
#include <shiftback/problem/problem.hpp>

#include <optional>

namespace shiftback {

/// What a domain gains at each end. A negative length is cut off.
struct Growth {
  double left = 0;
  double right = 0;
};

/// From the front of a wave to an end of its domain.
double room_at(const WaveProblem& problem, const Wave& wave, Side side);

/// None if the wave fits, or the problem's domain stays as it is. One that the user gave stays
/// until the wave would be warned of; from then on, its tails are kept far smaller.
std::optional<Growth> growth_for(const WaveProblem& problem, const Wave& wave,
                                 const MeshErrors& errors);

}  // namespace shiftback

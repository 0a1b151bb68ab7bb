#pragma once

#include <shiftback/mesh/move.hpp>
#include <shiftback/mesh/room.hpp>

#include <optional>

namespace shiftback {

/// To a domain that has grown so.
Move move_by(const WaveProblem& problem, Growth growth);

/// To the mesh that suits a wave, as far as the problem may adapt; none if its own does.
std::optional<Move> better_mesh(const WaveProblem& problem, const Wave& wave);

}  // namespace shiftback

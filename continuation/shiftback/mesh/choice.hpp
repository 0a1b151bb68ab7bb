#pragma once

#include <shiftback/mesh/move.hpp>
#include <shiftback/mesh/room.hpp>

#include <optional>

namespace shiftback {

/// To a domain that has grown so.
Move move_by(const WaveProblem& problem, Growth growth);

/// To the same domain with about this many times as many sites, and a time step that falls with
/// their square.
Move refined(const WaveProblem& problem, double factor);

/// For a problem that has been stretched although its dx is given: to the sites that come nearest
/// to that dx, unless it has them, or is stretched by less than this share.
std::optional<Move> to_given_spacing(const WaveProblem& problem, double share = 0);

/// Whether the program may go to a mesh unasked.
bool is_affordable(const WaveProblem& problem, const Mesh& mesh);

/// To the mesh that suits a wave, as far as the problem may adapt; none if its own does.
std::optional<Move> better_mesh(const WaveProblem& problem, const Wave& wave,
                                const MeshErrors& errors = {});

/// The problem's mesh, with the time step that suits a wave if that is chosen and does not.
Mesh with_good_time_step(const WaveProblem& problem, const Wave& wave);

}  // namespace shiftback

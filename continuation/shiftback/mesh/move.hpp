#pragma once

#include <shiftback/problem/problem.hpp>

namespace shiftback {

/// A change of mesh.
struct Move {
  Mesh mesh;
  double offset = 0;  ///< what is added to the x of each part of the wave
};

/// A state of one problem, or a change of it, on the mesh of the other.
Vector moved_state(const WaveProblem& from, const WaveProblem& to, ConstSpan state, double offset,
                   const PartialState& ahead = {});

/// The same for a wave, which then only nearly solves its equations.
Wave moved_wave(const WaveProblem& from, const WaveProblem& to, const Wave& wave, double offset);

/// A wave of any mesh on that of the problem, with its front where that of `beside` is.
Wave aligned_with(const WaveProblem& problem, const Wave& beside, const Wave& wave);

}  // namespace shiftback

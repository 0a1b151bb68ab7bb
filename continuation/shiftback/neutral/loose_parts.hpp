#pragma once

#include <shiftback/problem/problem.hpp>
#include <shiftback/result/neutral_mode.hpp>

namespace shiftback {

/// The translation of each spike or front of a steady state that flat stretches part from the walls
/// and from the others. Whether it is free to move is still to be tested.
NeutralModes loose_parts(const WaveProblem& problem, ConstSpan state);

}  // namespace shiftback

#pragma once

#include <shiftback/problem/problem.hpp>
#include <shiftback/result/observer.hpp>

namespace shiftback {

/// The travelling wave near `guess`, at the place where the guess has it. Throws InputError if the
/// settings do not suit the model, and ComputationError if no wave is found. In a problem that
/// adapts its mesh, the wave may have another than the guess.
Wave solve(const WaveProblem& problem, ConstSpan guess, Observer& observer = no_observer());

/// The same, but without the continuum limit that the problem's accuracy asks for. A branch finds
/// that itself.
Wave solve_on_mesh(const WaveProblem& problem, ConstSpan guess, Observer& observer = no_observer());

/// The checks that `solve` begins with, for a caller who wants to know before any work is done.
void prepare(const WaveProblem& problem, ConstSpan guess);

}  // namespace shiftback

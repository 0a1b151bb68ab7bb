#pragma once

#include <shiftback/result/observer.hpp>
#include <shiftback/wave/problem.hpp>

namespace shiftback {

/// The travelling wave near `guess`, at the place where the guess has it. Throws InputError if the
/// settings do not suit the model, and ComputationError if no wave is found.
Wave solve(const WaveProblem& problem, ConstSpan guess, Observer& observer = no_observer());

/// The checks that `solve` begins with, for a caller who wants to know before any work is done.
void prepare(const WaveProblem& problem, ConstSpan guess);

/// Newton's method alone, from a start that has the speed and the regime of its closure.
Wave converge(const WaveProblem& problem, const Wave& start, Observer& observer);

}  // namespace shiftback

#pragma once

#include <shiftback/problem/problem.hpp>
#include <shiftback/result/observer.hpp>

namespace shiftback {

/// Lets a guess settle, and finds the wave near it. Throws ComputationError with the cure that
/// suits the failure.
Wave approach(const WaveProblem& problem, const Vector& guess, Observer& observer);

}  // namespace shiftback

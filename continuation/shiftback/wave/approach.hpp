#pragma once

#include <shiftback/problem/problem.hpp>
#include <shiftback/result/observer.hpp>

namespace shiftback {

/// The guess after the time that the problem gives it to settle.
Vector settled_guess(const WaveProblem& problem, const Vector& guess, Observer& observer);

/// The wave of the stepper's approximation near a guess. Throws ComputationError if it has none.
Wave wave_of_approximation(const WaveProblem& problem, const Vector& guess);

/// Lets a guess settle, and finds the wave near it. Throws ComputationError with the cure that
/// suits the failure.
Wave approach(const WaveProblem& problem, const Vector& guess, Observer& observer);

}  // namespace shiftback

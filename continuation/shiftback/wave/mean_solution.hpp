#pragma once

#include <shiftback/problem/problem.hpp>
#include <shiftback/result/observer.hpp>

namespace shiftback {

/// The mean wave of a random stepper near a guess, with its checks and the bias of its lifting.
Wave mean_solution(const WaveProblem& problem, const Vector& guess, Observer& observer);

}  // namespace shiftback

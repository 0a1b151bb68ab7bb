#pragma once

#include <shiftback/problem/problem.hpp>
#include <shiftback/result/observer.hpp>

namespace shiftback {

/// The front that steep initial data form as they invade an unstable state: the one at the critical
/// speed if that stays on one side of the state ahead, and else the faster one with a steep edge.
Wave selected_front(const WaveProblem& problem, const Wave& start, Observer& observer);

}  // namespace shiftback

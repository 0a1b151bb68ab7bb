#pragma once

#include <shiftback/problem/problem.hpp>
#include <shiftback/result/observer.hpp>

namespace shiftback {

/// Newton's method alone, from a start that has the speed and the regime of its closure. If the
/// solution turns out to have finer scales than the problem had, it takes those, and solves again.
Wave converge(const WaveProblem& problem, Wave start, Observer& observer);

}  // namespace shiftback

#pragma once

#include <shiftback/problem/problem.hpp>

namespace shiftback {

/// The speed that the settings give or guess, or else the translation that best explains what one
/// coarse step does to the state.
double estimated_speed(const WaveProblem& problem, ConstSpan state);

}  // namespace shiftback

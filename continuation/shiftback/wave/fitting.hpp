#pragma once

#include <shiftback/problem/problem.hpp>
#include <shiftback/result/observer.hpp>

namespace shiftback {

/// As `approach`, and then again on better meshes until one suits the wave, as far as the problem
/// may adapt.
Wave fitted_wave(const WaveProblem& problem, const Vector& guess, Observer& observer);

}  // namespace shiftback

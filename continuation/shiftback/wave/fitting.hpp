#pragma once

#include <shiftback/mesh/mesh_errors.hpp>
#include <shiftback/problem/problem.hpp>
#include <shiftback/result/observer.hpp>

namespace shiftback {

/// As `approach`, and then again on better meshes until one suits the wave, as far as the problem
/// may adapt.
Wave fitted_wave(const WaveProblem& problem, const Vector& guess, Observer& observer);

/// The same from a wave of the problem, whose mesh has these errors. None if that stays.
std::optional<Wave> refitted_wave(const WaveProblem& problem, const Wave& wave, MeshErrors errors,
                                  Observer& observer);

}  // namespace shiftback

#pragma once

#include <shiftback/result/observer.hpp>
#include <shiftback/wave/problem.hpp>

namespace shiftback {

/// Throws ComputationError if `state` is uniform, or has shrunk to a trace of a state of amplitude
/// `before`. A uniform state solves the equations at every speed, but it is no wave. It is a
/// steady state, though.
void require_wave(const WaveProblem& problem, ConstSpan state, double before);

/// A reason to distrust a wave. Two with the same topic say the same, up to their figures.
struct Warning {
  std::string topic;
  std::string text;
};

/// Whether the wave fits its domain, and whether the lattice resolves it.
std::vector<Warning> warnings_about_profile(const WaveProblem& problem, const Wave& wave);

/// Those, and whether its speed means what the problem takes it to mean.
std::vector<Warning> warnings_about(const WaveProblem& problem, const Wave& wave);

}  // namespace shiftback

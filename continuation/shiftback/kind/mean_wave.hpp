#pragma once

#include <shiftback/sampling/stochastic_newton.hpp>

namespace shiftback {

/// The problem of a random stepper's approximation, calibrated at a wave and with a free speed.
WaveProblem approximation_near(const WaveProblem& problem, const Wave& wave);

/// Whether a mean is smooth enough to be shifted by a part of a site. A narrower front would get a
/// wrong speed from that.
bool is_resolved(const WaveProblem& problem, const Wave& wave);

/// That problem, if it can guide the search near a wave. It cannot
/// for a front into an unstable state, whose speed the foremost few particles decide, nor for a
/// mean that is only a few sites wide.
std::optional<WaveProblem> guide_near(const WaveProblem& problem, const Wave& wave);

/// With such a guide, also in a plane; and otherwise from a simulation, at the start's parameters.
MeanWave mean_wave(const WaveProblem& problem, const Wave& start, const std::optional<Plane>& plane,
                   Budget budget, Observer& observer);

}  // namespace shiftback

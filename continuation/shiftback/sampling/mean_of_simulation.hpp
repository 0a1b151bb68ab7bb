#pragma once

#include <shiftback/sampling/sampler.hpp>

namespace shiftback {

/// An open end is fed what is given of its state.
Domain domain_of_simulation(const WaveProblem& problem, const Parameters& parameters);

/// The mean of a stable wave, over a simulation from this one. The window follows it by whole
/// sites, so that no particle is split. Throws ComputationError if it dies out.
MeanWave mean_of_simulation(const WaveProblem& problem, const Wave& start, Budget budget,
                            Observer& observer);

}  // namespace shiftback

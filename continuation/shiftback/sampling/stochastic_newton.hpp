#pragma once

#include <shiftback/equations/wave_equations.hpp>
#include <shiftback/sampling/sampler.hpp>

namespace shiftback {

/// A plane through a start, in which a parameter is solved for.
struct Plane {
  Varied parameter;
  Vector normal;   ///< for the state and the parameter
  double min = 0;  ///< no call lies outside these values of the parameter
  double max = 0;
};

/// Makes the equations of the stepper's approximation for the waves near one.
using GuideEquations = std::function<WaveEquations(const Wave&, std::vector<Varied>)>;

/// The fixed point of the mean shift-back map near `start`, stable or not.
///
/// Differences of random calls are useless, so the Jacobian M is the approximation's alone:
/// z <- z - g M^-1 F(z), with fresh calls for each F and a small gain g. The result is the mean of
/// the undamped z - M^-1 F. Whatever M is, only the true F vanishes there. Throws ComputationError
/// if the iterates run away.
MeanWave stochastic_newton(const WaveProblem& problem, const GuideEquations& guide, Wave start,
                           const std::optional<Plane>& plane, Budget budget, Observer& observer);

}  // namespace shiftback

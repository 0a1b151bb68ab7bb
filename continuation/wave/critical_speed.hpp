#pragma once

#include <shiftback/wave/problem.hpp>

namespace shiftback {

/// How small disturbances spread into an unstable state.
struct Spreading {
  double speed = 0;      ///< the critical speed: the least lambda(kappa) / kappa
  double decay = 0;      ///< the kappa at which it is attained, for a tail exp(-kappa x)
  double diffusion = 0;  ///< of that tail: half the second derivative of lambda(kappa)
  Index field = 0;       ///< the one that invades
};

/// Nothing if uniform disturbances of the state do not grow. Throws ComputationError if they grow
/// but no steady front can carry them.
std::optional<Spreading> linear_spreading(const Dispersion& dispersion, const Layout& layout);

/// The same for the state ahead of a problem.
std::optional<Spreading> linear_spreading(const WaveProblem& problem, const Parameters& parameters);

}  // namespace shiftback

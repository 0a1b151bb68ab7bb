#pragma once

#include <shiftback/problem/problem.hpp>

namespace shiftback {

/// How small disturbances spread into an unstable state.
struct Spreading {
  double speed = 0;       ///< the critical speed: the least lambda(kappa) / kappa
  double decay = 0;       ///< the kappa at which it is attained, for a tail exp(-kappa x)
  double diffusion = 0;   ///< of that tail: half the second derivative of lambda(kappa)
  Index field = 0;        ///< the one that invades
  Dispersion dispersion;  ///< of the fields that invade together

  /// The speed of a front with the tail exp(-kappa x).
  double speed_at(double kappa) const { return dispersion.rates(-kappa).front().real() / kappa; }

  /// The larger of the two kappa of a speed; the critical one if it has none.
  double steep_decay_at(double front_speed) const;
};

/// Nothing if uniform disturbances of the state do not grow. Throws ComputationError if they grow
/// but no steady front can carry them.
std::optional<Spreading> linear_spreading(const Dispersion& dispersion, const Layout& layout);

/// The same for the state ahead of a problem.
std::optional<Spreading> linear_spreading(const WaveProblem& problem, const Parameters& parameters);

/// The same, but nothing where that would throw: for work that does not rest on the critical speed.
std::optional<Spreading> steady_spreading(const WaveProblem& problem, const Parameters& parameters);

}  // namespace shiftback

#pragma once

#include <shiftback/problem/uniform_pde.hpp>
#include <shiftback/result/wave.hpp>

namespace shiftback {

/// The velocities, in the frame of the PDE, of the uniform disturbances that neither grow nor
/// decay. There is one for each conserved quantity, and for each direction of a family of steady
/// states.
Vector neutral_velocities(const WaveProblem& problem, const UniformPde& pde);

/// The tail of a wave at an end where nothing holds it.
struct FreeTail {
  /// The steady state that it tends to, if that is one of a family. Only the wave then tells which,
  /// and it may tend there far more slowly than the end shows.
  std::optional<Vector> limit;

  /// How many neutral disturbances come in from there, each of which needs a value to be given.
  int incoming = 0;

  static FreeTail of(const WaveProblem& problem, const Wave& wave, Side side);
};

}  // namespace shiftback

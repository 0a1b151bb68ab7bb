#pragma once

#include <shiftback/problem/problem.hpp>
#include <shiftback/result/wave.hpp>

namespace shiftback {

/// The tail of a wave at an end where nothing holds it.
struct FreeTail {
  /// The steady state that it tends to, if that is one of a family. Only the wave then tells which,
  /// and it may tend there far more slowly than the end shows.
  std::optional<Vector> limit;

  /// How many neutral disturbances come in from there, each of which needs a value to be given.
  int incoming = 0;
  int outgoing = 0;  ///< the other neutral ones, whose values the wave itself decides

  static FreeTail of(const WaveProblem& problem, const Wave& wave, Side side);
};

}  // namespace shiftback

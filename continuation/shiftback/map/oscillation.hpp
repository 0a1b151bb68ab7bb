#pragma once

#include <shiftback/map/wave_map.hpp>
#include <shiftback/problem/problem.hpp>

namespace shiftback {

/// Follows a modulated wave through its period, in its frame.
std::shared_ptr<const Oscillation> oscillation_of(const WaveProblem& problem, const Wave& wave,
                                                  const Frame& frame);

/// The largest difference between states that lie the period / `parts` apart, relative to the
/// scales.
double difference_within(const WaveProblem& problem, const Oscillation& oscillation,
                         std::size_t parts);

/// A modulated wave at the instant of one of its frames, and else the wave itself.
Wave at_frame(const Wave& wave, std::size_t frame);

inline Wave at_steepest(const Wave& wave) {
  return at_frame(wave, wave.oscillation() != nullptr ? wave.oscillation()->steepest_frame : 0);
}

}  // namespace shiftback

#pragma once

#include <shiftback/problem/problem.hpp>
#include <shiftback/result/wave.hpp>

namespace shiftback {

/// How near the end of a state must be to a steady state, relative to the scales, to stand for it.
enum class Nearness {
  on_it,  ///< for a simulation, in which a state near an unstable one will leave that
  rough   ///< for a solve, whose guess may be poor
};

/// The uniform steady state at an end: the given one, or else the one that the state is near there.
std::optional<Vector> steady_end(const WaveProblem& problem, const Wave& wave, Side side,
                                 Nearness nearness = Nearness::rough);

/// The leading end, where it follows without the speed: it is the only one whose state is known, or
/// the only one whose state a steady front can invade.
std::optional<Side> imposed_leading_side(const WaveProblem& problem, const Wave& wave,
                                         Nearness nearness = Nearness::rough);

/// That, or else the end through which more flows in. A wave that hardly moves leads to the right.
Side leading_side(const WaveProblem& problem, const Wave& wave,
                  Nearness nearness = Nearness::rough);

/// With this leading end.
Orientation orientation_towards(const WaveProblem& problem, const Wave& wave, Side leading);

/// The wave's own, if it has one.
Orientation orientation_of(const WaveProblem& problem, const Wave& wave);

/// How fast the medium flows in at an end, in the frame of the wave.
double inflow(const WaveProblem& problem, const Wave& wave, Side side, ConstSpan values);

}  // namespace shiftback

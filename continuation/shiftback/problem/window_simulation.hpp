#pragma once

#include <shiftback/problem/problem.hpp>

namespace shiftback {

/// A direct simulation on the domain, from each rank's own part of a state. It runs on a window
/// whose halos and margins are filled anew once per coarse step's time. Beyond an open end lies the
/// uniform state at which that is held, or else the last site again.
std::unique_ptr<Simulation> window_simulation(const WaveProblem& problem, const Domain& domain,
                                              ConstSpan state);

}  // namespace shiftback

#pragma once

#include <shiftback/map/wave_map.hpp>
#include <shiftback/problem/problem.hpp>
#include <shiftback/result/wave.hpp>

namespace shiftback {

/// Whether a wave keeps its speed and its shape in a direct simulation of two coarse steps. That
/// lifts only once and shifts nothing. It starts from the wave moved by half a site, which shows if
/// the wave clings to the lattice.
Check speed_in_simulation(const WaveProblem& problem, const Wave& wave);

/// Whether a steady state stays in such a simulation.
Check rest_in_simulation(const WaveProblem& problem, const Wave& wave);

/// Whether a modulated wave changes in such a simulation as the shift-back map has it, at three
/// instants.
Check modulation_in_simulation(const WaveProblem& problem, const Wave& wave, const Frame& frame);

}  // namespace shiftback

#pragma once

#include <shiftback/coarse/divisible_stepper.hpp>

namespace shiftback {

/// A direct simulation of a lattice that ranks share, from each rank's own part of a state. `piece`
/// is the stepper on the layout's window. Halos are exchanged once per coarse step's time.
std::unique_ptr<Simulation> split_simulation(const Layout& layout, DivisibleStepper& piece,
                                             const Parameters& parameters, ConstSpan state);

}  // namespace shiftback

#pragma once

#include <shiftback/map/shift_back_map.hpp>
#include <shiftback/solver/band_preconditioner.hpp>

namespace shiftback {

/// For (I - the map's derivative) / (coarse time step) + slope_factor d/dx. Null if the settings
/// ask for none. It may outlive the map.
std::shared_ptr<const BandPreconditioner> wave_preconditioner(const WaveProblem& problem,
                                                              const ShiftBackMap& map,
                                                              double slope_factor,
                                                              std::optional<Pin> pin);

}  // namespace shiftback

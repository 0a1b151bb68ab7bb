#pragma once

#include <shiftback/coarse/stepper.hpp>
#include <shiftback/model/model.hpp>

namespace shiftback {

/// Runs a simulation of the model for so many steps at most, and says what first makes it
/// non-finite.
std::optional<ComputationError> find_breakdown(const Model& model, const Parameters& parameters,
                                               Simulation& simulation, int steps,
                                               const PlaceOfSite& x_of);

}  // namespace shiftback

#pragma once

#include <shiftback/coarse/stepper.hpp>
#include <shiftback/model/model.hpp>

namespace shiftback {

/// A model, and where its sites lie in a domain of some length.
struct PlacedModel {
  const Model& model;
  const Parameters& parameters;
  const PlaceOfSite& x_of;
  double length;
};

/// Steps a simulation of the model until a value is not finite, and names the cause: a field that
/// blows up, or the part of a formula that is undefined. None if all stays finite.
std::optional<ComputationError> find_breakdown(const PlacedModel& placed, Simulation& simulation,
                                               int steps);

/// Names a diffusion that is negative in this state, or a transport that is too fast for the
/// explicit step of a field without populations.
std::optional<ComputationError> unsound_transport(const PlacedModel& placed, ConstSpan state);

}  // namespace shiftback

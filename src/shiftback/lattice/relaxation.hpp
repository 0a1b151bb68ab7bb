#pragma once

#include <shiftback/model/model.hpp>
#include <shiftback/model/settings.hpp>

namespace shiftback {

/// For each field omega = 1 / (1/2 + D dt / (sound dx)^2), and 1 for one without populations.
/// Throws ComputationError unless every diffusion is positive.
Vector relaxation_rates(const Model& model, const Parameters& parameters);

/// Step counts after which the lifting error, which falls as |1 - omega| per step, has died out at
/// all of these parameters. A branch must keep one choice throughout, or it gets jumps.
CoarseSettings default_step_counts(const Model& model, const std::vector<Parameters>& range);

/// Reasons to distrust the coarse step somewhere in this range of parameters.
std::vector<std::string> relaxation_warnings(const Model& model, const CoarseSettings& coarse,
                                             const std::vector<Parameters>& range);

}  // namespace shiftback

#pragma once

#include <shiftback/coarse/stepper.hpp>

namespace shiftback {

/// Per field, the bounds beyond which a stepper returns no value; infinite where it has none. Empty
/// if no field has any.
using Clips = std::vector<std::ranges::minmax_result<double>>;

/// Those at the ends of the range of a state, from steps of it that are moved beyond them.
Clips find_clips(CoarseStepper& stepper, const Parameters& parameters, ConstSpan state,
                 ConstSpan sizes);

/// The nearest state within them, unless this is so but for its noise.
std::optional<Vector> within_clips(const CoarseStepper& stepper, const Clips& clips,
                                   ConstSpan state);

/// Removes the bounds that the result of a step disproves, and returns whether there were any.
bool drop_passed_clips(const CoarseStepper& stepper, Clips& clips, ConstSpan image);

}  // namespace shiftback

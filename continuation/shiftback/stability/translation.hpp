#pragma once

#include <shiftback/problem/problem.hpp>
#include <shiftback/result/wave.hpp>

namespace shiftback {

/// The slope of a wave times a weight per entry, with length 1. The weights include the division by
/// the scales of the fields.
///
/// A weight may be 1e100 at an end. It must not magnify what the solver left in the tails, or the
/// layer that the last digits of a far state cause.
Vector weighted_translation(const WaveProblem& problem, const Wave& wave, Vector slope,
                            ConstSpan weights, ConstSpan scales);

}  // namespace shiftback

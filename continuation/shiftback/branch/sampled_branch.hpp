#pragma once

#include <shiftback/branch/recorder.hpp>

namespace shiftback {

/// Follows the mean waves of a random stepper from `start`, or from the checkpoint of the options.
/// With an approximation it takes arclength steps along secants, and passes folds. Without one it
/// steps in the parameter for as long as the wave is stable.
void follow_samples(const WaveProblem& problem, const Wave& start, const BranchOptions& options,
                    Bounds bounds, Recorder& recorder, Observer& observer);

}  // namespace shiftback

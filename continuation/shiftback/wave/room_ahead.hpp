#pragma once

#include <shiftback/problem/problem.hpp>
#include <shiftback/result/observer.hpp>

namespace shiftback {

/// The speed of a front into an unstable state depends on all the room that its foremost particles
/// take. If they reach the end, the mean wave of a random stepper is found again on longer domains
/// until its speed stays. Where the domain must not grow, there is a warning.
Wave with_room_ahead(const WaveProblem& problem, Wave wave, Observer& observer);

}  // namespace shiftback

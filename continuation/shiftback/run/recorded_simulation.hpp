#pragma once

#include <shiftback/run/case_recording.hpp>

namespace shiftback {

/// Simulates from the guess of the run's case, with its distance from the state ahead stretched by
/// 1 + `perturbation`. Stores track.csv, also after a failure, and space-time.csv. Returns the last
/// wave.
Wave record_simulation(CaseRecording& run, double time, double perturbation);

}  // namespace shiftback

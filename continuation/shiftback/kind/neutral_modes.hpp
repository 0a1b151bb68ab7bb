#pragma once

#include <shiftback/problem/problem.hpp>
#include <shiftback/result/wave.hpp>

namespace shiftback {

/// Those of a solution, whatever it lists itself.
NeutralModes neutral_modes_of(const WaveProblem& problem, const Wave& wave);

/// The solution, with those if it lacks them.
Wave with_neutral_modes(const WaveProblem& problem, Wave wave);

/// The modes that a solution lists, but with the translations that are free at its own parameters.
NeutralModes with_free_parts(const WaveProblem& problem, const Wave& wave);

/// That no force was needed along them.
Check neutral_check(const WaveProblem& problem, const NeutralModes& modes);

}  // namespace shiftback

#pragma once

#include <shiftback/lattice/lifting_study.hpp>
#include <shiftback/run/case_problem.hpp>

namespace shiftback {

/// How the error of each lifting dies out on a wave.
struct LiftingComparison {
  double expected_decay_rate = 0;                            ///< the largest |1 - omega|
  std::vector<std::pair<std::string, LiftingError>> errors;  ///< by the name that a case uses
};

/// Neither study is for a black box, whose lifting and step counts are its own.
LiftingComparison compare_liftings(const CaseProblem& setup, const Wave& wave);

/// What twice the step counts change of a wave.
struct StepCountStudy {
  double speed_change = 0;
  double profile_change = 0;  ///< relative to its range
  std::string advice;
};

StepCountStudy study_step_counts(const CaseProblem& setup, const Wave& wave);

}  // namespace shiftback

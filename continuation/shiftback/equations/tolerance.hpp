#pragma once

#include <shiftback/problem/problem.hpp>

namespace shiftback {

/// The least relative residual that the stepper's noise allows at a state.
double attainable_tolerance(const WaveProblem& problem, ConstSpan state);

/// When the equations of a wave count as solved.
struct Tolerance {
  Vector units;  ///< of each field's residual, which is per unit of time
  double relative = 0;
  double least = 0;  ///< the relative residual that noise leaves
};

/// Near a state whose fields have these scales, for a map over the period if there is one.
Tolerance tolerance_near(const WaveProblem& problem, ConstSpan state, const Vector& scales,
                         std::optional<double> period = {});

}  // namespace shiftback

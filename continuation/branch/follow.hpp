#pragma once

#include <shiftback/branch/arclength.hpp>
#include <shiftback/result/observer.hpp>
#include <shiftback/stability/analyse.hpp>
#include <shiftback/wave/problem.hpp>

namespace shiftback {

struct BranchOptions {
  std::string parameter;  ///< one of the problem's, or "speed"
  double to = 0;          ///< the value to head for

  /// The branch ends on reaching either. By default they are `to` and the start value.
  std::optional<double> min;
  std::optional<double> max;

  Vector at;           ///< values at which a point is wanted, each time the branch passes them
  double step = 0.04;  ///< the longest step, where 1 is the distance between the bounds

  /// Ends the branch early. Without it, a branch that finds no end counts as lost.
  std::optional<int> max_steps;

  /// If given, every point gets its verdict and its leading point eigenvalues.
  std::optional<StabilityOptions> stability;
};

/// The bounds of a branch that starts at this value. Throws InputError if the options conflict.
Bounds bounds_of(const BranchOptions& options, double start);

/// Throws InputError if the problem's waves cannot be followed in this parameter.
void require_variable(const WaveProblem& problem, const std::string& parameter);

/// Follows the branch through `start`, and hands each point to the observer as it is found.
/// Throws ComputationError if the branch is lost; the last point then has the type `failure`.
void follow(const WaveProblem& problem, const Wave& start, const BranchOptions& options,
            Observer& observer);

/// The same, for a caller who wants all points at the end.
std::vector<BranchPoint> follow(const WaveProblem& problem, const Wave& start,
                                const BranchOptions& options);

}  // namespace shiftback

#pragma once

#include <shiftback/result/branch_point.hpp>
#include <shiftback/stability/analyse.hpp>

namespace shiftback {

struct Bounds {
  double min = -HUGE_VAL;
  double max = HUGE_VAL;

  double width() const { return max - min; }
  bool exclude_zero() const { return min > 0 || max < 0; }
  bool contains(double value) const { return min <= value && value <= max; }
};

struct BranchOptions {
  std::string parameter;  ///< one of the problem's, "speed" or "lattice.length"
  double to = 0;          ///< the value to head for

  /// The branch ends on reaching either. By default they are `to` and the start value.
  std::optional<double> min;
  std::optional<double> max;

  Vector at;           ///< values at which a point is wanted, each time the branch passes them
  double step = 0.04;  ///< the longest step, where 1 is the distance between the bounds

  /// Ends the branch early. Without it, a branch that finds no end counts as lost.
  std::optional<int> max_steps;

  /// If given, every point gets its verdict and its leading point eigenvalues, and Hopf and branch
  /// points are detected.
  std::optional<StabilityOptions> stability;

  std::vector<PointType> stop_at;  ///< the branch ends at the first point of one of these types

  /// Goes on from here, in place of the start. All other arguments are those of the run that gave
  /// it, but that the bounds may be wider.
  std::optional<Checkpoint> resume;
};

/// Throws InputError if the steps are so short that the branch would never end.
void require_finite_branch(const BranchOptions& options);

/// The bounds of a branch that starts at this value. Throws InputError if the options conflict.
Bounds bounds_of(const BranchOptions& options, double start);

/// Throws InputError if the problem's waves near this state cannot be followed in this parameter.
void require_variable(const WaveProblem& problem, ConstSpan state, const std::string& parameter);

}  // namespace shiftback

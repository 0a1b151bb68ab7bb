#pragma once

#include <shiftback/equations/varied.hpp>
#include <shiftback/problem/problem.hpp>
#include <shiftback/result/branch_point.hpp>

namespace shiftback {

/// What is extrapolated of a point, on one mesh.
struct Quantities {
  /// The results whose error decides how fine the meshes must be: the speed, the varied parameters,
  /// the critical speed and the frequency (of a modulated wave, its own) or else zeros, and two
  /// values for each field.
  Vector results;

  /// Of the selected front into an unstable state: positive while it is in its regime.
  std::optional<double> validity;

  /// Of the fields. Their extremes lie between the sites.
  std::vector<Measures> fields;

  Quantities(const WaveProblem& problem, const BranchPoint& point,
             const std::vector<Varied>& varied);
};

/// For each of those results, what its error is relative to.
struct ResultSizes {
  Vector reported;  ///< in the limit

  /// On the point's own mesh, where an error matters if it changes the look of a branch.
  Vector on_mesh;

  ResultSizes(const WaveProblem& problem, const BranchPoint& point,
              const std::vector<Varied>& varied);

  /// Of the speed, beside which that of the solver is an error.
  double pace = 0;
};

}  // namespace shiftback

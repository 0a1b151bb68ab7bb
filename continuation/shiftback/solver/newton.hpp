#pragma once

#include <shiftback/solver/linear_solver.hpp>

namespace shiftback {

/// NOX's inexact Newton method with a backtracking line search, on a System as a LOCA group.
/// A solve that fails throws ComputationError; any other exception of the model passes through.
class Newton {
 public:
  struct Options {
    int max_steps = 50;
    double first_forcing_term = 0.1;  ///< the first linear solve's tolerance; later ones adapt
    bool is_limit_users = false;      ///< whether max_steps is solver.max_iterations

    /// The relative error of the unknowns, as a multiple of the tolerance, beyond which a solution
    /// is improved further.
    double largest_error = 100;
  };

  Newton(System& system, Observer& observer);
  ~Newton();

  /// Solves for the unknowns, and keeps the parameter of `start`.
  Solution at_parameter(Vector start, Options options);

  /// The corrector of pseudo-arclength continuation: solves for the unknowns and the parameter at
  /// the end of a step.
  Solution along(const ArclengthStep& step, Vector start, Options options);

  /// The last part of that, for a solution whose error is to be smaller.
  Solution polished(Solution solution, const ArclengthStep& step, Options options);

  /// The direction of the curve of solutions, of any length. Its product with `orientation` is
  /// positive, and must not be near zero.
  Vector tangent(const Solution& at, const Vector& orientation, double tolerance);

  LinearSolver& linear_solver();

 private:
  class Loca;
  std::unique_ptr<Loca> loca_;
};

}  // namespace shiftback

#pragma once

#include <shiftback/result/observer.hpp>
#include <shiftback/solver/gmres.hpp>
#include <shiftback/solver/system.hpp>

namespace shiftback {

/// Solves with a bordered Jacobian by one run of GMRES on the whole of it. Eliminating the borders
/// would take solves with the inner block, which may be singular to working precision.
class LinearSolver {
 public:
  explicit LinearSolver(Observer& observer) : observer_(observer) {}

  /// The right side is relative; see Evaluation. The solution may miss `tolerance`; throws
  /// ComputationError if it is of no use at all.
  Vector solve(const Evaluation& at, const std::vector<Border>& borders, ConstSpan right_side,
               double tolerance);

 private:
  Observer& observer_;
  Gmres gmres_;
  Vector in_own_units_;
};

}  // namespace shiftback

#include <shiftback/solver/linear_solver.hpp>

#include <shiftback/solver/borders.hpp>

#include <fmt/core.h>

namespace shiftback {

Vector LinearSolver::solve(const Evaluation& at, const std::vector<Border>& borders,
                           ConstSpan right_side, double tolerance) {
  const auto jacobian = [&](ConstSpan in, Span out) { at.apply_jacobian(in, out); };
  Vector solution(right_side.size());
  const auto outcome = gmres_.solve(at.space(), bordered(at.space(), jacobian, borders),
                                    at.preconditioner(borders), right_side, solution, tolerance);
  at.note_solve(outcome.iterations, outcome.reduction);
  observer_.linear_solve(outcome.iterations);
  if (!(outcome.reduction <= std::max(tolerance, 0.9))) {
    throw ComputationError(
        fmt::format("GMRES made no progress in {} iterations", outcome.iterations));
  }
  return solution;
}

}  // namespace shiftback

#include <shiftback/solver/linear_solver.hpp>

#include <shiftback/solver/borders.hpp>

#include <fmt/format.h>

namespace shiftback {

Vector LinearSolver::solve(const Evaluation& at, const std::vector<Border>& borders,
                           ConstSpan right_side, double tolerance) {
  const auto jacobian = [&](ConstSpan in, Span out) { at.apply_jacobian(in, out); };
  const auto in_own_units = [&](ConstSpan relative) -> ConstSpan {
    in_own_units_.assign(relative.begin(), relative.end());
    at.from_relative(in_own_units_);
    return in_own_units_;
  };
  const LinearMap inverse = at.preconditioner(borders);
  const LinearMap matrix = [&](ConstSpan in, Span out) {
    observer_.heartbeat();
    apply_bordered(at.space(), jacobian, borders, inverse ? in : in_own_units(in), out);
    at.to_relative(out);
  };
  const LinearMap preconditioner = [&](ConstSpan in, Span out) { inverse(in_own_units(in), out); };
  Vector solution(right_side.size());
  const auto outcome = gmres_.solve(at.space(), matrix, inverse ? preconditioner : LinearMap(),
                                    right_side, solution, tolerance);
  if (!inverse) at.from_relative(solution);
  at.note_solve(outcome.iterations, outcome.reduction);
  observer_.linear_solve(outcome.iterations);
  if (!(outcome.reduction <= std::max(tolerance, 0.9))) {
    throw ComputationError(
        fmt::format("GMRES made no progress in {} iterations", outcome.iterations));
  }
  return solution;
}

}  // namespace shiftback

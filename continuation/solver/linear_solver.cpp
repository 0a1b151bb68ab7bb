#include <shiftback/solver/linear_solver.hpp>

#include <fmt/core.h>

namespace shiftback {

LinearMap bordered(LinearMap inner, const std::vector<Border>& borders) {
  return [inner = std::move(inner), &borders](ConstSpan in, Span out) {
    const std::size_t size = in.size() - borders.size();
    inner(in.first(size), out.first(size));
    for (std::size_t k = 0; k < borders.size(); ++k) {
      add_scaled(out, in[size + k], borders[k].column);
      out[size + k] = dot(borders[k].row, in);
    }
  };
}

Vector LinearSolver::solve(const Evaluation& at, const std::vector<Border>& borders,
                           ConstSpan right_side, double tolerance) {
  const auto jacobian = [&](ConstSpan in, Span out) { at.apply_jacobian(in, out); };
  Vector solution(right_side.size());
  const auto outcome = gmres_.solve(bordered(jacobian, borders), at.preconditioner(borders),
                                    right_side, solution, tolerance);
  observer_.linear_solve(outcome.iterations);
  if (!(outcome.reduction <= std::max(tolerance, 0.9))) {
    throw ComputationError(
        fmt::format("GMRES made no progress in {} iterations", outcome.iterations));
  }
  return solution;
}

}  // namespace shiftback

#include <shiftback/branch/null_vectors.hpp>
#include <utility>

namespace shiftback {

Border arclength_border(const Evaluation& at, const CurvePoint& along, std::size_t count) {
  Border border{at.parameter_derivative(0), along.normal()};
  border.row.resize(border.row.size() + count - 1);
  return border;
}

Vector generic_direction(const CurvePoint& at, int number) {
  Vector direction(at.point.size());
  for (Index i = 0; i < std::ssize(direction); ++i) {
    if (at.weights[i] == 0) continue;
    direction[i] = at.space.scattered(i, number) / std::sqrt(at.weights[i]);
  }
  scale(direction, 1 / at.length_of(direction));
  return direction;
}

Border border_against(const CurvePoint& at, ConstSpan direction, int number, std::size_t count) {
  // The column should be the left null vector, which the right one only resembles. Where a side
  // branch meets its parent, that is the parameter's direction and has no rows at all.
  constexpr double generic_share = 0.1;
  const std::size_t rows = direction.size() - 1;
  Border border{Vector(rows), Vector(rows + count)};
  for (std::size_t i = 0; i <= rows; ++i) border.row[i] = direction[i] * at.weights[i];
  const double share = generic_share / std::sqrt(at.space.whole_length(std::ssize(direction)));
  for (Index i = 0; i < at.space.state_size(); ++i)
    border.column[i] =
        direction[i] + share * at.space.scattered(i, number) / std::sqrt(at.weights[i]);
  Vector relative = border.column;
  at.evaluation->to_relative(relative);
  scale(border.column, 1 / at.space.norm(relative));
  return border;
}

SoftMode soft_mode(const CurvePoint& place, const LinearMap& inverse, int iterations) {
  SoftMode mode{generic_direction(place, 0)};
  Vector next(place.point.size());
  for (int k = 0; k < iterations; ++k) {
    Vector column = border_against(place, mode.direction, 0, 1).column;
    column.push_back(0);
    inverse(column, next);
    mode.response = place.length_of(next);
    scale(next, std::copysign(1 / mode.response, place.inner_product(next, mode.direction)));
    if (k + 1 == iterations) mode.turn = place.length_of(difference(next, mode.direction));
    std::swap(mode.direction, next);
  }
  return mode;
}

SoftMode soft_mode(const CurvePoint& place, LinearSolver* solver) {
  const Evaluation& at = *place.evaluation;
  const std::vector borders{arclength_border(at, place)};
  if (solver == nullptr) return soft_mode(place, at.signed_inverse(borders));
  return soft_mode(place, [&](ConstSpan in, Span out) {
    Vector relative(in.begin(), in.end());
    at.to_relative(relative);
    std::ranges::copy(solver->solve(at, borders, relative, 1e-6), out.begin());
  });
}

std::optional<Solution> solution_across(System& system, LinearSolver& solver,
                                        const CurvePoint& along, const Border& against,
                                        Vector guess, double tolerance) {
  constexpr int most_steps = 6;
  Solution solution{std::move(guess)};
  double before = HUGE_VAL;
  for (int step = 0; step < most_steps; ++step) {
    solution.evaluation = system.evaluate(solution.point);
    const Evaluation& at = *solution.evaluation;
    const double size = solution.largest_residual();
    if (size <= tolerance) return solution;
    if (!(size < std::exchange(before, size) / 2)) break;
    Vector residual(against.row.size());
    std::ranges::copy(at.residual(), residual.begin());
    at.to_relative(residual);
    const Vector change = solver.solve(at, {arclength_border(at, along, 2), against}, residual,
                                       std::max(0.1 * tolerance / size, 1e-6));
    add_scaled(solution.point, -1, ConstSpan(change).first(solution.point.size()));
  }
  return std::nullopt;
}

/// Nearly any borders remove the singularity, and then the solutions that their rows do not miss
/// are the null vectors. A second pass takes those for the borders, which is better conditioned.
std::vector<Vector> null_vectors(LinearSolver& solver, const CurvePoint& at, int multiplicity) {
  std::vector<Vector> basis(multiplicity);
  for (int k = 0; k < multiplicity; ++k) basis[k] = generic_direction(at, k);
  const std::size_t count = multiplicity + 1;
  for (int pass = 0; pass < 2; ++pass) {
    std::vector borders{arclength_border(*at.evaluation, at, count)};
    for (int k = 0; k < multiplicity; ++k)
      borders.push_back(border_against(at, basis[k], k, count));
    for (int k = 0; k < multiplicity; ++k) {
      Vector unit(at.point.size() + multiplicity);
      unit[at.point.size() + k] = 1;
      basis[k] = solver.solve(*at.evaluation, borders, unit, 1e-8);
      basis[k].resize(at.point.size());
    }
    at.make_orthonormal(basis);
  }
  return basis;
}

}  // namespace shiftback

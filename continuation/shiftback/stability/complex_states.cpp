#include <shiftback/stability/complex_states.hpp>

#include <shiftback/problem/scales.hpp>
#include <shiftback/solver/borders.hpp>

namespace shiftback {
namespace {

/// factor * matrix, acting on complex states, added to `sum`.
void add_doubled(BandMatrix& sum, Complex factor, const BandMatrix& matrix, Index fields,
                 double twist) {
  if (matrix.is_cyclic()) sum.make_cyclic();
  for (Index offset = -matrix.lower(); offset <= matrix.upper(); ++offset) {
    for (Index i = 0; i < matrix.size(); ++i) {
      Complex entry = factor * matrix.diagonal(offset)[i];
      if (entry == 0.0) continue;
      if (const Index j = i + offset; j < 0 || j >= matrix.size())
        entry *= std::polar(1.0, twist * wrapped(j, matrix.size()).second);
      const Index row = i + i / fields * fields;
      const Index distance = offset + wrapped(i % fields + offset, fields).second * fields;
      sum.diagonal(distance)[row] += entry.real();
      sum.diagonal(distance)[row + fields] += entry.real();
      sum.diagonal(distance + fields)[row] -= entry.imag();
      sum.diagonal(distance - fields)[row + fields] += entry.imag();
    }
  }
}

Border border_of(const std::vector<Complex>& function, Complex factor) {
  const std::size_t size = function.size();
  Vector column(2 * size);
  for (std::size_t i = 0; i < size; ++i) {
    column[i] = (factor * function[i]).real();
    column[size + i] = (factor * function[i]).imag();
  }
  Border border{column, column};
  border.row.resize(2 * size + 2);
  return border;
}

}  // namespace

Layout doubled(Layout layout) {
  const auto fields = layout.fields;
  layout.fields.insert(layout.fields.end(), fields.begin(), fields.end());
  return layout;
}

BandPreconditioner complex_preconditioner(const WaveProblem& problem,
                                          const WeightedMap::Approximation& parts,
                                          Complex multiplier, double twist) {
  const Index fields = problem.layout().field_count();
  const auto empty_for = [&](Index reach) {
    return BandMatrix(2 * parts.shift.size(), 2 * (reach + fields), 2 * (reach + fields));
  };
  BandMatrix k =
      empty_for(std::max({parts.shift.lower(), parts.shift.upper(), parts.denominator.upper()}));
  add_doubled(k, multiplier, parts.denominator, fields, twist);
  add_doubled(k, -1, parts.shift, fields, twist);
  BandMatrix p = empty_for(parts.denominator.upper());
  add_doubled(p, 1, parts.denominator, fields, twist);
  return {doubled(problem.layout()), k, std::move(p), std::nullopt, problem.solver.factorization};
}

namespace {

/// The right side has the rows of both parts, and of any borders. A solve is accepted up to a
/// thousand times the tolerance.
BorderedSolution solve_complex(const WaveProblem& problem, const WeightedMap& map,
                               const LinearMap& apply, Complex multiplier, double twist,
                               const std::vector<Complex>& b, const Vector& right_side,
                               double tolerance, Gmres& gmres, Observer& observer) {
  const Index size = map.size();
  const auto shifted = [&](ConstSpan in, Span out) {
    apply(in, out);
    scale(out, -1);
    add_scaled(out, multiplier.real(), in);
    add_scaled(out.first(size), -multiplier.imag(), in.last(size));
    add_scaled(out.last(size), multiplier.imag(), in.first(size));
  };
  const auto borders =
      b.empty() ? std::vector<Border>() : std::vector{border_of(b, 1), border_of(b, {0, 1})};
  std::optional<BandPreconditioner> band;
  if (map.approximation())
    band.emplace(complex_preconditioner(problem, *map.approximation(), multiplier, twist));

  const Space space = doubled(problem.layout()).space();
  Vector solution(right_side.size());
  const auto outcome = gmres.solve(
      space, bordered(space, shifted, borders), band ? band->inverse(borders) : LinearMap(),
      right_side, solution, tolerance * std::min(map.duration() * problem.scales().rate, 1.0));
  observer.linear_solve(outcome.iterations);
  if (!(outcome.reduction < 1000 * tolerance))
    throw ComputationError("the solve for the neutral eigenvalue did not converge");

  solution.resize(2 * size + 2);
  BorderedSolution result{std::vector<Complex>(size), {solution[2 * size], solution[2 * size + 1]}};
  for (Index i = 0; i < size; ++i) result.function[i] = {solution[i], solution[size + i]};
  return result;
}

}  // namespace

BorderedSolution solve_bordered(const WaveProblem& problem, const WeightedMap& map,
                                const LinearMap& apply, Complex multiplier, double twist,
                                const std::vector<Complex>& b, Gmres& gmres, Observer& observer) {
  Vector unit(2 * map.size() + 2);
  unit[2 * map.size()] = 1;
  return solve_complex(problem, map, apply, multiplier, twist, b, unit, 1e-11, gmres, observer);
}

BorderedSolution solve_shifted(const WaveProblem& problem, const WeightedMap& map,
                               Complex multiplier, const std::vector<Complex>& b,
                               const std::vector<Complex>& right_side, Gmres& gmres,
                               Observer& observer) {
  auto [rows, imaginary] = parts_of(right_side);
  rows.insert(rows.end(), imaginary.begin(), imaginary.end());
  if (!b.empty()) rows.resize(rows.size() + 2);
  return solve_complex(problem, map, on_both_parts(map), multiplier, 0, b, rows, 1e-7, gmres,
                       observer);
}

LinearMap on_both_parts(const WeightedMap& map) {
  return [&map](ConstSpan in, Span out) {
    map.apply(in.first(map.size()), out.first(map.size()));
    map.apply(in.last(map.size()), out.last(map.size()));
  };
}

void normalise(const Ranks& ranks, std::vector<Complex>& function) {
  double squares = 0;
  for (const Complex entry : function) squares += std::norm(entry);
  const double length = std::sqrt(ranks.sum(squares));
  for (Complex& entry : function) entry /= length;
}

}  // namespace shiftback

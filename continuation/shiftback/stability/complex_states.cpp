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

BorderedSolution solve_bordered(const WaveProblem& problem, const WeightedMap& map,
                                const LinearMap& apply, Complex multiplier, double twist,
                                const std::vector<Complex>& b, Gmres& gmres, Observer& observer) {
  const Index size = map.size();
  const auto shifted = [&](ConstSpan in, Span out) {
    apply(in, out);
    scale(out, -1);
    add_scaled(out, multiplier.real(), in);
    add_scaled(out.first(size), -multiplier.imag(), in.last(size));
    add_scaled(out.last(size), multiplier.imag(), in.first(size));
  };
  const std::vector borders{border_of(b, 1), border_of(b, {0, 1})};
  std::optional<BandPreconditioner> band;
  if (map.approximation())
    band.emplace(complex_preconditioner(problem, *map.approximation(), multiplier, twist));

  const Space space = doubled(problem.layout()).space();
  Vector right_side(2 * size + 2);
  right_side[2 * size] = 1;
  Vector solution(right_side.size());
  const auto outcome = gmres.solve(
      space, bordered(space, shifted, borders), band ? band->inverse(borders) : LinearMap(),
      right_side, solution, 1e-11 * std::min(map.duration() * problem.scales().rate, 1.0));
  observer.linear_solve(outcome.iterations);
  if (!(outcome.reduction < 1e-8))
    throw ComputationError("the solve for the neutral eigenvalue did not converge");

  BorderedSolution result{std::vector<Complex>(size), {solution[2 * size], solution[2 * size + 1]}};
  for (Index i = 0; i < size; ++i) result.function[i] = {solution[i], solution[size + i]};
  return result;
}

void normalise(const Ranks& ranks, std::vector<Complex>& function) {
  double squares = 0;
  for (const Complex entry : function) squares += std::norm(entry);
  const double length = std::sqrt(ranks.sum(squares));
  for (Complex& entry : function) entry /= length;
}

}  // namespace shiftback

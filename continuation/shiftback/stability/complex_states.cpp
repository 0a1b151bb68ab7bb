#include <shiftback/stability/complex_states.hpp>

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

}  // namespace shiftback

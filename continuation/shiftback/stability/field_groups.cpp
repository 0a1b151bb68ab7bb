#include <shiftback/stability/field_groups.hpp>

#include <shiftback/problem/scales.hpp>

namespace shiftback {
namespace {

/// Entry (f, g) is positive if field g acts on field f anywhere.
DenseMatrix<double> ties_in(const Layout& layout, const BandMatrix& jacobian) {
  const Index fields = layout.field_count();
  DenseMatrix<double> ties(fields);
  for (Index row = 0; row < jacobian.size(); ++row) {
    for (Index column = jacobian.begin(row); column < jacobian.end(row); ++column) {
      if (jacobian(row, column) != 0) ties(row % fields, column % fields) = 1;
    }
  }
  layout.ranks().add_up(ties.entries());
  return ties;
}

void add_ties(DenseMatrix<double>& ties, const Dispersion& dispersion) {
  for (Index f = 0; f < ties.size(); ++f) {
    for (Index g = 0; g < ties.size(); ++g) {
      if (dispersion.couples({g}, {f})) ties(f, g) = 1;
    }
  }
}

}  // namespace

std::vector<FieldGroup> independent_groups(const WaveProblem& problem, const Wave& wave,
                                           const BandMatrix& jacobian,
                                           const std::array<Vector, 2>& far_states) {
  const Index fields = problem.layout().field_count();
  if (fields == 1) return {{0}};
  auto ties = ties_in(problem.layout(), jacobian);
  for (const Vector& state : far_states) add_ties(ties, problem.dispersion(wave.parameters, state));

  std::vector<FieldGroup> groups;
  std::vector<bool> is_placed(fields);
  const auto grow_from = [&](Index seed) {
    if (is_placed[seed]) return;
    FieldGroup& group = groups.emplace_back(1, seed);
    is_placed[seed] = true;
    for (std::size_t k = 0; k < group.size(); ++k) {
      for (Index f = 0; f < fields; ++f) {
        if (is_placed[f] || ties(f, group[k]) + ties(group[k], f) == 0) continue;
        group.push_back(f);
        is_placed[f] = true;
      }
    }
    std::ranges::sort(group);
  };
  grow_from(front_of(problem, wave.state).field);
  for (Index f = 0; f < fields; ++f) grow_from(f);
  return groups;
}

}  // namespace shiftback

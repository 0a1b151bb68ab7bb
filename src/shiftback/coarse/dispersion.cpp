#include <shiftback/coarse/dispersion.hpp>

namespace shiftback {
namespace {

bool acts_on(const Dispersion& dispersion, Index j, Index i) {
  return std::ranges::any_of(dispersion.couplings,
                             [&](const auto& block) { return block(i, j) != 0; });
}

std::vector<Index> variables_of(const Dispersion& dispersion, const std::vector<Index>& fields) {
  std::vector<Index> variables;
  for (Index i = 0; i < dispersion.order(); ++i) {
    if (std::ranges::count(fields, dispersion.field_of[i]) > 0) variables.push_back(i);
  }
  return variables;
}

/// Entry (i, j) is set if variable j has an effect on variable i, directly or through others.
DenseMatrix<char> influence(const Dispersion& dispersion) {
  const Index order = dispersion.order();
  DenseMatrix<char> drives(order);
  for (Index i = 0; i < order; ++i) {
    for (Index j = 0; j < order; ++j) {
      drives(i, j) =
          acts_on(dispersion, j, i) || dispersion.field_of[i] == dispersion.field_of[j] ? 1 : 0;
    }
  }
  for (Index via = 0; via < order; ++via) {
    for (Index i = 0; i < order; ++i) {
      for (Index j = 0; j < order; ++j) {
        if (drives(i, via) != 0 && drives(via, j) != 0) drives(i, j) = 1;
      }
    }
  }
  return drives;
}

Dispersion restricted_to(const Dispersion& whole, const std::vector<Index>& variables) {
  Dispersion part{.dx = whole.dx,
                  .time = whole.time,
                  .error = whole.error,
                  .rings = whole.rings,
                  .is_cut_off = whole.is_cut_off};
  for (const Index variable : variables) {
    part.field_of.push_back(whole.field_of[variable]);
    if (!whole.units.empty()) part.units.push_back(whole.units[variable]);
  }
  for (const auto& coupling : whole.couplings) {
    auto& block = part.couplings.emplace_back(part.order());
    for (Index i = 0; i < part.order(); ++i) {
      for (Index j = 0; j < part.order(); ++j) block(i, j) = coupling(variables[i], variables[j]);
    }
  }
  const auto is_zero = [](const DenseMatrix<double>& block) {
    return max_norm(block.entries()) == 0;
  };
  while (part.reach() > 0 && is_zero(part.couplings.front()) && is_zero(part.couplings.back())) {
    part.couplings.pop_back();
    part.couplings.erase(part.couplings.begin());
  }
  return part;
}

}  // namespace

std::vector<Complex> Dispersion::rates(Complex nu) const {
  constexpr double largest_exponent = 200;  // a long reach must not overflow
  DenseMatrix<Complex> symbol(order());
  for (Index k = -reach(); k <= reach(); ++k) {
    const Complex phase =
        std::exp(Complex(std::min(nu.real() * k * dx, largest_exponent), nu.imag() * k * dx));
    for (Index j = 0; j < order(); ++j) {
      for (Index i = 0; i < order(); ++i) symbol(i, j) += phase * couplings[reach() + k](i, j);
    }
  }
  auto values = eigenvalues(std::move(symbol));
  // A step that wipes a mode out leaves its own error.
  for (Complex& value : values) value = std::log(std::abs(value) < error ? error : value) / time;
  std::ranges::sort(values, std::greater{}, [](Complex value) { return value.real(); });
  return values;
}

double Dispersion::missing_share(double nu) const {
  if (!is_cut_off) return 0;
  const Index side = nu < 0 ? -1 : 1;
  const auto sum = [&](Index first, Index end) {
    double total = 0;
    for (Index k = first; k < end; ++k)
      total += max_norm(couplings[reach() + side * k].entries()) * std::exp(std::abs(nu) * k * dx);
    return total;
  };
  const Index end = reach() + 1;
  const Index stretch = std::max<Index>(reach() / 8, 1);
  const double last = sum(end - stretch, end);
  if (last == 0 || end < 2 * stretch) return 0;
  const double before = sum(end - 2 * stretch, end - stretch);
  constexpr double most_stretches = 30;
  const double stretches = last < before ? last / (before - last) : HUGE_VAL;
  return std::min(stretches, most_stretches) * last / sum(-reach(), end);
}

DenseMatrix<double> Dispersion::change_of_uniform() const {
  DenseMatrix<double> change(order());
  for (const auto& coupling : couplings) add_scaled(change.entries(), 1 / time, coupling.entries());
  for (Index j = 0; j < order(); ++j) {
    change(j, j) -= 1 / time;
    for (Index i = 0; i < order() && !units.empty(); ++i) change(i, j) *= units[i] / units[j];
  }
  return change;
}

std::vector<Dispersion> Dispersion::irreducible_blocks() const {
  const auto drives = influence(*this);
  std::vector<Dispersion> blocks;
  for (Index i = 0; i < order(); ++i) {
    std::vector<Index> group;
    for (Index j = 0; j < order(); ++j) {
      if (drives(i, j) != 0 && drives(j, i) != 0) group.push_back(j);
    }
    if (group.front() == i) blocks.push_back(restricted_to(*this, group));
  }
  return blocks;
}

bool Dispersion::couples(const std::vector<Index>& from, const std::vector<Index>& to) const {
  const auto sources = variables_of(*this, from);
  return std::ranges::any_of(variables_of(*this, to), [&](Index i) {
    return std::ranges::any_of(sources, [&](Index j) { return acts_on(*this, j, i); });
  });
}

Dispersion Dispersion::of_fields(const std::vector<Index>& fields) const {
  return restricted_to(*this, variables_of(*this, fields));
}

}  // namespace shiftback

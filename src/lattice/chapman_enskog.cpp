#include <shiftback/lattice/chapman_enskog.hpp>

#include <shiftback/lattice/kinetics.hpp>

namespace shiftback {
namespace {

void add_diffusion(const Layout& layout, Index f, double diffusion, BandMatrix& jacobian) {
  const Grid& grid = layout.grid;
  const double weight = diffusion / (grid.dx * grid.dx);
  for (Index i = 0; i < grid.sites; ++i) {
    const Index row = layout.interleaved(f, i);
    jacobian(row, row) -= 2 * weight;
    for (const Index side : {-1, 1}) {
      jacobian(row, layout.interleaved(f, grid.mirrored(i + side))) += weight;
    }
  }
}

void add_partial(const Layout& layout, Kinetics::Partial partial, const double* coefficient,
                 BandMatrix& jacobian) {
  const Grid& grid = layout.grid;
  const bool of_flux = partial.term >= layout.field_count();
  const bool by_slope = partial.input >= layout.field_count();
  for (Index i = 0; i < grid.sites; ++i) {
    const auto entry = [&](Index site) -> double& {
      return jacobian(layout.interleaved(partial.term % layout.field_count(), i),
                      layout.interleaved(partial.input % layout.field_count(), site));
    };
    if (!of_flux && !by_slope) entry(i) += coefficient[i];
    for (const Index side : {-1, 1}) {
      const Index neighbour = grid.mirrored(i + side);
      const double weight = side / (2 * grid.dx);
      if (by_slope) entry(neighbour) += weight * coefficient[i];
      if (of_flux && neighbour != i) {  // the flux through a face is the mean of its two cells'
        entry(i) -= weight * coefficient[i];
        entry(neighbour) -= weight * coefficient[neighbour];
      }
    }
  }
}

}  // namespace

BandMatrix chapman_enskog_jacobian(const Model& model, const Parameters& parameters,
                                   ConstSpan state) {
  const Layout layout = model.layout();
  const Index half_width = 2 * layout.field_count() - 1;
  BandMatrix jacobian(layout.size(), half_width, half_width);
  for (Index f = 0; f < layout.field_count(); ++f) {
    if (const auto& diffusion = model.fields[f].diffusion) {
      add_diffusion(layout, f, diffusion->evaluate(parameters.values), jacobian);
    }
  }
  Lattice lattice(model, layout.grid.sites);
  lattice.load_fields(layout, state);
  Kinetics kinetics(model, layout.grid.sites);
  kinetics.bind(parameters);
  const Rows coefficients(kinetics.coefficient_rows(), layout.grid.sites);
  kinetics.terms(lattice, coefficients, 0);
  for (const auto& partial : kinetics.partials())
    add_partial(layout, partial, kinetics.values_of(partial, coefficients, 0), jacobian);
  return jacobian;
}

}  // namespace shiftback

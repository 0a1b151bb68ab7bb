#include <shiftback/lattice/chapman_enskog.hpp>

#include <shiftback/coarse/tiles.hpp>

namespace shiftback {
namespace {

/// What one field does to another on the sites of a tile, in an interleaved Jacobian.
struct Entries {
  const Layout& layout;
  BandMatrix& jacobian;
  Tile tile;
  Index to = 0;
  Index from = 0;

  Entries of(Index to_field, Index from_field) const {
    return {layout, jacobian, tile, to_field, from_field};
  }

  /// Adds factor * values[i + shift] to the entry of each site i for the site i + side, where that
  /// exists. The values are on the tile; without any, it adds the factor.
  void add(Index side, double factor, const double* values = nullptr, Index shift = 0) const {
    const Index fields = layout.field_count();
    double* const entries = jacobian.diagonal(side * fields + from - to) + to;
    const Index end = std::min(tile.end, layout.grid.sites - side);
    for (Index i = std::max(tile.begin, -side); i < end; ++i)
      entries[i * fields] += values == nullptr ? factor : factor * values[i + shift - tile.first];
  }

  /// To the entry of the site next to the wall on that side, for itself.
  void add_at_wall(Index side, double factor, const double* values = nullptr) const {
    const Index i = side < 0 ? 0 : layout.grid.sites - 1;
    if (i < tile.begin || i >= tile.end) return;
    jacobian(layout.interleaved(to, i), layout.interleaved(from, i)) +=
        values == nullptr ? factor : factor * values[i - tile.first];
  }
};

void add_diffusion(const Entries& entries, double diffusion) {
  const double weight = diffusion / (entries.layout.grid.dx * entries.layout.grid.dx);
  entries.add(0, -2 * weight);
  for (const Index side : {-1, 1}) {
    entries.add(side, weight);
    entries.add_at_wall(side, weight);
  }
}

void add_partial(const Entries& all, const Kinetics::Partial& partial, const double* row) {
  const Layout& layout = all.layout;
  const Index fields = layout.field_count();
  const Entries entries = all.of(partial.term % fields, partial.input % fields);
  const bool of_flux = partial.term >= fields;
  if (!of_flux && partial.input < fields) return entries.add(0, partial.factor, row);
  // A slope is a central difference. So is the divergence of a flux, if that through a face is the
  // mean of its two cells'; at a wall, the one is mirrored and the other changes its sign.
  for (const Index side : {-1, 1}) {
    const double weight = side * partial.factor / (2 * layout.grid.dx);
    entries.add(side, of_flux ? -weight : weight, row, of_flux ? side : 0);
    entries.add_at_wall(side, weight, row);
  }
}

}  // namespace

BandMatrix chapman_enskog_jacobian(const Model& model, const Parameters& parameters,
                                   ConstSpan state, Lattice& tile, Kinetics& kinetics) {
  const Layout layout = model.layout();
  const Index half_width = 2 * layout.field_count() - 1;
  BandMatrix jacobian(layout.size(), half_width, half_width);
  const Rows coefficients(kinetics.coefficient_rows(), tile.sites());
  for_tiles(layout.grid.sites, tile.sites(), 1, [&](Tile sites) {
    const Entries entries{layout, jacobian, sites};
    for (Index f = 0; f < layout.field_count(); ++f) {
      if (const auto& diffusion = model.fields[f].diffusion)
        add_diffusion(entries.of(f, f), diffusion->evaluate(parameters.values));
    }
    tile.load_fields(layout, state, sites.first);
    kinetics.terms(tile, coefficients, 0);
    for (const auto& partial : kinetics.partials()) {
      if (partial.factor != 0)
        add_partial(entries, partial, partial.row < 0 ? nullptr : coefficients[partial.row]);
    }
  });
  return jacobian;
}

}  // namespace shiftback

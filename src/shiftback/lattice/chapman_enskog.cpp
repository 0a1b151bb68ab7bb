#include <shiftback/lattice/chapman_enskog.hpp>

#include <shiftback/coarse/tiles.hpp>

namespace shiftback {
namespace {

/// What one field does to another on the sites of a tile, in an interleaved Jacobian.
struct Entries {
  const Model& model;
  const Layout& layout;
  BandMatrix& jacobian;
  Tile tile;
  Index to = 0;
  Index from = 0;

  Entries of(Index to_field, Index from_field) const {
    return {model, layout, jacobian, tile, to_field, from_field};
  }

  /// The sign of a field's image beyond the wall on that side.
  double image_of(Index f, Index side) const {
    return model.fields[f].at_wall(side < 0 ? Side::left : Side::right) ? -1 : 1;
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
    entries.add_at_wall(side, entries.image_of(entries.to, side) * weight);
  }
}

void add_partial(const Entries& all, const TermRows::Partial& partial, const double* row) {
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
    entries.add_at_wall(side, all.image_of(of_flux ? entries.to : entries.from, side) * weight,
                        row);
  }
}

/// How a face input depends on the four sites around a face. At a wall, a field is taken halfway to
/// the first site; see Kinetics.
std::array<double, 4> weights_at(const Entries& all, Index input, Index face) {
  const Grid& grid = all.layout.grid;
  auto [f, weights] = face_input(all.model.inputs(), input, grid.dx);
  const bool leans_inward = (face == 0 || face == grid.sites) && input < all.layout.field_count();
  const double lean = leans_inward ? 0.5 : 0;
  for (Index k = 0; k < std::ssize(weights); ++k) {
    const Index site = face - 2 + k;
    weights.at(k) *= grid.mirrored(site) == site ? 1 + lean : (1 - lean) * all.image_of(f, site);
  }
  return weights;
}

/// What flows through a face leaves the site on its left, and enters that on its right.
void add_face_partial(const Entries& all, const TermRows::Partial& partial, const double* row) {
  const auto& [model, layout, jacobian, tile, to, from] = all;
  const Grid& grid = layout.grid;
  const Index f = face_input(model.inputs(), partial.input, grid.dx).field;
  for (Index face = tile.begin; face <= tile.end; ++face) {
    if ((face == 0 || face == grid.sites) && all.image_of(partial.term, face - 1) > 0) continue;
    const double flow = partial.factor / grid.dx * (row == nullptr ? 1 : row[face - tile.first]);
    const auto weights = weights_at(all, partial.input, face);
    for (Index k = 0; k < std::ssize(weights); ++k) {
      const double entry = flow * weights.at(k);
      if (weights.at(k) == 0) continue;
      const Index column = layout.interleaved(f, grid.mirrored(face - 2 + k));
      if (face > tile.begin) jacobian(layout.interleaved(partial.term, face - 1), column) -= entry;
      if (face < tile.end) jacobian(layout.interleaved(partial.term, face), column) += entry;
    }
  }
}

}  // namespace

BandMatrix chapman_enskog_jacobian(const Model& model, const Parameters& parameters,
                                   ConstSpan state, Lattice& tile, Kinetics& kinetics,
                                   const std::function<void(Tile)>& place) {
  const Layout layout = model.layout();
  Index reach = 1;
  for (Index f = 0; f < layout.field_count(); ++f) {
    if (model.needs_upwinding(f)) reach = 2;
  }
  const Index half_width = (reach + 1) * layout.field_count() - 1;
  BandMatrix jacobian(layout.size(), half_width, half_width);
  const Rows coefficients = kinetics.coefficients_for(1);
  for_tiles(layout.grid.sites, tile.sites(), reach, [&](Tile sites) {
    const Entries entries{model, layout, jacobian, sites};
    for (Index f = 0; f < layout.field_count(); ++f) {
      if (const FieldEquation& field = model.fields[f]; field.has_populations())
        add_diffusion(entries.of(f, f), field.diffusion.value().evaluate(parameters.values));
    }
    tile.load_fields(layout, state, sites.first);
    place(sites);
    kinetics.terms(tile, coefficients, 0);
    const auto add_all = [&](const TermRows& terms, Index first, auto add) {
      for (const auto& partial : terms.partials()) {
        if (partial.factor != 0)
          add(entries, partial, partial.row < 0 ? nullptr : coefficients[first + partial.row]);
      }
    };
    add_all(kinetics.at_sites(), 0, add_partial);
    add_all(kinetics.at_faces(), kinetics.at_sites().coefficient_rows(), add_face_partial);
  });
  return jacobian;
}

}  // namespace shiftback

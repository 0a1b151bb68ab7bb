#include <shiftback/coarse/domain.hpp>

namespace shiftback {

Domain Domain::with_fixed_ends() const {
  Domain fixed = *this;
  for (Ends& ends : fixed.ends_) {
    for (const Side side : both_sides) {
      if (const auto value = ends[side].held_value()) ends[side] = Ghost::fixed(*value);
    }
  }
  return fixed;
}

Domain Domain::of_perturbations() const {
  Domain linear = *this;
  for (auto& [left, right] : linear.ends_) left.constant = right.constant = 0;
  return linear;
}

Domain::Source Domain::source(const Grid& grid, Index f, Index site) const {
  if (site >= 0 && site < grid.sites) return {site, Ghost::mirror()};
  if (is_ring()) return {wrapped(site, grid.sites).first, Ghost::mirror()};
  return {std::clamp<Index>(grid.mirrored(site), 0, grid.sites - 1),
          site < 0 ? ends_[f].left : ends_[f].right};
}

void Domain::extend(const Layout& layout, ConstSpan on_window, Stretch sites, Span extended) const {
  const Stretch window = layout.window();
  for (Index f = 0; f < layout.field_count(); ++f) {
    const ConstSpan known = on_window.subspan(f * window.count, window.count);
    const Span values = extended.subspan(f * sites.count, sites.count);
    std::ranges::copy(known, values.begin() + window.first - sites.first);
    for (const auto& [begin, end] :
         {std::pair{sites.first, window.first}, std::pair{window.end(), sites.end()}}) {
      for (Index site = begin; site < end; ++site) {
        const auto [from, ghost] = source(layout.grid, f, site);
        // An image beyond the window is that of a site too far out to matter to this rank.
        values[site - sites.first] =
            ghost.weight * known[std::clamp<Index>(from - window.first, 0, window.count - 1)] +
            ghost.constant;
      }
    }
  }
}

BandMatrix Domain::fold(const Layout& layout, Stretch sites, BandMatrix matrix) const {
  const Stretch window = layout.window();
  if (sites.count == window.count) return matrix;
  const Index fields = layout.field_count();
  const Index offset = (window.first - sites.first) * fields;
  const Index size = window.count * fields;
  if (is_ring()) return matrix.cyclic_block(offset, size);
  // Room for all fields of each site that a row reaches.
  const Index band = (std::max(matrix.lower(), matrix.upper()) + fields) / fields * fields - 1;
  BandMatrix folded = with_band(matrix.block(offset, size), band, band);
  for (Index row = 0; row < size; ++row) {
    if (row == band) row = std::max(row, size - band);
    for (Index column = matrix.begin(offset + row); column < matrix.end(offset + row); ++column) {
      const auto [place, f] = std::div(column, fields);
      if (window.contains(sites.first + place)) continue;
      const auto [from, ghost] = source(layout.grid, f, sites.first + place);
      folded(row, layout.interleaved(f, from - window.first)) +=
          ghost.weight * matrix(offset + row, column);
    }
  }
  return folded;
}

}  // namespace shiftback

#include <shiftback/neutral/loose_parts.hpp>

#include <shiftback/problem/scales.hpp>

namespace shiftback {
namespace {

/// Of the steepest slope. Parts attract each other with about the square of their tails.
constexpr double flat_share = 0.01;

constexpr Index most_cells = 1024;

/// Whether any field is steeper than `slope` times its scale, in each of so many equal cells.
Vector steep_cells(const Layout& layout, ConstSpan state, const Vector& scales, double slope,
                   Index cells) {
  const Vector slopes = layout.slope_of(state);
  Vector is_steep(cells);
  for (Index f = 0; f < layout.field_count(); ++f) {
    for (Index site = layout.own().first; site < layout.own().end(); ++site) {
      if (std::abs(slopes[layout.position(f, site)]) > slope * scales[f])
        is_steep[site * cells / layout.grid.sites] = 1;
    }
  }
  layout.ranks().add_up(is_steep);
  return is_steep;
}

}  // namespace

NeutralModes loose_parts(const WaveProblem& problem, ConstSpan state) {
  const Layout& layout = problem.layout();
  const Vector scales = field_scales(problem, state);
  const double width = front_of(layout, state, scales).width;
  const Index cells = std::min(most_cells, layout.grid.sites);
  const Vector is_steep = steep_cells(layout, state, scales, flat_share / width, cells);

  // The top of a spike is flat too, but for less than its width.
  const auto least_gap = static_cast<Index>(std::ceil(width / layout.grid.length() * cells));
  std::vector<Index> cuts;
  for (Index first = 0, end = 0; first < cells; first = end + 1) {
    for (end = first; end < cells && is_steep[end] == 0;) ++end;
    if (end - first < least_gap || end - first == cells) continue;
    const Index cut = first == 0 ? 0 : end == cells ? cells : (first + end) / 2;
    cuts.push_back(cut * layout.grid.sites / cells);
  }
  NeutralModes parts;
  for (std::size_t k = 1; k < cuts.size(); ++k)
    parts.push_back(
        {.kind = NeutralMode::Kind::translation, .sites = {cuts[k - 1], cuts[k] - cuts[k - 1]}});
  return parts;
}

}  // namespace shiftback

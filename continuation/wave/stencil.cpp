#include <shiftback/wave/stencil.hpp>

namespace shiftback {
namespace {

Ghost ghost_at(Index site, const Grid& grid, const Ends& ends) {
  if (site < 0) return ends.left;
  return site < grid.sites ? Ghost::mirror() : ends.right;
}

}  // namespace

void Stencil::apply(const Layout& layout, const std::vector<Ends>& ends, ConstSpan in,
                    Span out) const {
  const Grid& grid = layout.grid;
  std::ranges::fill(out, 0.0);
  for (Index f = 0; f < layout.field_count(); ++f) {
    const ConstSpan source = layout.field(in, f);
    const Span target = layout.writable_field(out, f);
    for (Index offset = first; offset <= last(); ++offset) {
      const double weight = weights[offset - first];
      const Index outside = std::abs(offset);  // this many sites read a ghost
      const Index inside = grid.sites - outside;
      add_scaled(target.subspan(offset < 0 ? outside : 0), weight,
                 source.subspan(offset < 0 ? 0 : outside, inside));
      const Ghost ghost = offset < 0 ? ends[f].left : ends[f].right;
      for (Index k = 0; k < outside; ++k) {
        const Index i = offset < 0 ? k : inside + k;
        target[i] += weight * (ghost.weight * source[grid.mirrored(i + offset)] + ghost.constant);
      }
    }
  }
}

BandMatrix Stencil::matrix(const Layout& layout, const std::vector<Ends>& ends) const {
  const Grid& grid = layout.grid;
  // A mirror sends a stencil that points one way back the other way.
  const Index reach = std::max(std::abs(first), std::abs(last())) * layout.field_count();
  BandMatrix result(layout.size(), reach, reach);
  for (Index f = 0; f < layout.field_count(); ++f) {
    for (Index i = 0; i < grid.sites; ++i) {
      for (Index offset = first; offset <= last(); ++offset) {
        result(layout.interleaved(f, i), layout.interleaved(f, grid.mirrored(i + offset))) +=
            weights[offset - first] * ghost_at(i + offset, grid, ends[f]).weight;
      }
    }
  }
  return result;
}

Stencil combine(double a, const Stencil& first, double b, const Stencil& second) {
  Stencil sum{.first = std::min(first.first, second.first)};
  sum.weights.resize(std::max(first.last(), second.last()) - sum.first + 1);
  add_scaled(Span(sum.weights).subspan(first.first - sum.first), a, first.weights);
  add_scaled(Span(sum.weights).subspan(second.first - sum.first), b, second.weights);
  return sum;
}

std::vector<Ends> without_constants(std::vector<Ends> ends) {
  for (auto& [left, right] : ends) left.constant = right.constant = 0;
  return ends;
}

}  // namespace shiftback

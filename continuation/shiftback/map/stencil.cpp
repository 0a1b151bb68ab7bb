#include <shiftback/map/stencil.hpp>

#include <shiftback/algebra/kernels.hpp>

namespace shiftback {
void Stencil::apply(const Layout& layout, const Domain& domain, Stretch sites, ConstSpan in,
                    Span out) const {
  const Grid& grid = layout.grid;
  const Stretch own = layout.own();

  const Index begin =
      std::clamp(sites.first - first, own.first, own.end());  // of those that read no ghost
  const Index end = std::clamp(sites.end() - last(), begin, own.end());
  for (Index f = 0; f < layout.field_count(); ++f) {
    const ConstSpan source = in.subspan(f * sites.count, sites.count);
    if (begin < end) {
      kernels::correlate(weights, &source[begin + first - sites.first],
                         &out[layout.position(f, begin)], end - begin);
    }
    for (const auto& [from, to] : {std::pair{own.first, begin}, std::pair{end, own.end()}}) {
      for (Index i = from; i < to; ++i) {
        double sum = 0;
        for (Index site = i + first; site <= i + last(); ++site) {
          const auto [read, ghost] = domain.source(grid, f, site);
          sum += weights[site - i - first] *
                 (ghost.weight * source[read - sites.first] + ghost.constant);
        }
        out[layout.position(f, i)] = sum;
      }
    }
  }
}

BandMatrix Stencil::added_to(BandMatrix sum, double factor, const Layout& layout,
                             const Domain& domain) const {
  const Grid grid = layout.on_window().grid;
  const Index fields = layout.field_count();
  if (domain.is_ring()) {
    BandMatrix result = with_band(std::move(sum), -fields * first, fields * last());
    result.make_cyclic();
    for (Index offset = first; offset <= last(); ++offset) {
      for (double& entry : Span(result.diagonal(fields * offset), result.size()))
        entry += factor * weights[offset - first];
    }
    return result;
  }
  // A mirror sends a stencil that points one way back the other way.
  BandMatrix result = with_band(std::move(sum), fields * std::max(-first, last() - 1),
                                fields * std::max(last(), -first - 1));
  for (Index offset = first; offset <= last(); ++offset) {
    const double weight = factor * weights[offset - first];
    const Index outside = std::abs(offset);  // this many sites read a ghost
    const Index inside = grid.sites - outside;
    for (double& entry :
         Span(result.diagonal(fields * offset) + (offset < 0 ? fields * outside : 0),
              fields * inside))
      entry += weight;
    for (Index k = 0; k < fields * outside; ++k) {
      const Index f = k % fields;
      const Index i = k / fields + (offset < 0 ? 0 : inside);
      const auto [read, ghost] = domain.source(grid, f, i + offset);
      result(layout.interleaved(f, i), layout.interleaved(f, read)) += weight * ghost.weight;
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

}  // namespace shiftback

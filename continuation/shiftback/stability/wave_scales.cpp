#include <shiftback/stability/wave_scales.hpp>

#include <shiftback/problem/approximate_pde.hpp>
#include <shiftback/result/measures.hpp>

namespace shiftback {
namespace {

/// Sites next to a wall belong to its boundary layer.
constexpr Index wall_sites = 4;

}  // namespace

double rate_bound(const WaveProblem& problem, const Wave& wave) {
  const Layout& layout = problem.layout();
  const Index fields = layout.field_count();
  Vector buffer;
  const BandMatrix jacobian =
      approximate_jacobian(problem, wave.parameters, layout.widened(wave.state, buffer));
  const Measures front = std::ranges::max(measure(layout, wave.state), {}, &Measures::slope);
  double bound = front.slope > 0 ? 4 * std::abs(wave.speed) * front.slope / front.range() : 0;
  double slowest_decay = HUGE_VAL;
  const auto look_at = [&](Index site) {
    DenseMatrix<Complex> reactions(fields);  // transport sums to zero along a row
    for (Index f = 0; f < fields; ++f) {
      const Index row = layout.interleaved(f, site - layout.window().first);
      for (Index column = jacobian.begin(row); column < jacobian.end(row); ++column) {
        reactions(f, column % fields) += jacobian(row, column);
      }
      bound = std::max(bound, 2 * reactions(f, f).real());
    }
    for (const Complex rate : eigenvalues(std::move(reactions))) {
      bound = std::max({bound, 2 * rate.real(), 2 * std::abs(rate.imag())});
      slowest_decay = std::min(slowest_decay, std::sqrt(std::norm(rate)));
    }
  };
  const Ranks& ranks = layout.ranks();
  ranks.on_each([&] {
    const Index end = std::min(layout.own().end(), layout.grid.sites - wall_sites);
    for (Index site = std::max(layout.own().first, wall_sites); site < end; ++site) look_at(site);
  });
  // Where everything decays, that decay is the only scale.
  return std::max({ranks.max(bound), ranks.min(slowest_decay), 1e-9 / problem.stepper->duration()});
}

Weighting weighting_of(const Layout& layout, const Wave& wave,
                       const std::optional<FarSpectra>& far) {
  if (!far) return {};
  return {front_site(layout, wave.state), far->behind.weight, far->ahead.weight};
}

Index front_site(const Layout& layout, ConstSpan state) {
  return std::ranges::max(measure(layout, state), {}, &Measures::slope).steepest_site;
}

Peak peak_of(const Layout& layout, const std::vector<Complex>& function) {
  const auto own =
      std::ranges::max_element(function, {}, [](Complex entry) { return std::norm(entry); });
  const Index site = layout.own().first + (own - function.begin()) % layout.own().count;
  const std::array record{own->real(), own->imag(), static_cast<double>(site)};
  Peak peak;
  for (ConstSpan all = layout.ranks().gathered(record); !all.empty();
       all = all.subspan(record.size())) {
    const Complex value(all[0], all[1]);
    if (std::norm(value) > std::norm(peak.value)) peak = {value, static_cast<Index>(all[2])};
  }
  return peak;
}

bool peaks_in_core(const Layout& layout, ConstSpan state, const std::vector<Complex>& function) {
  const Index sites = layout.grid.sites;
  const Index site = peak_of(layout, function).site;
  if (site < wall_sites || site >= sites - wall_sites) return false;
  const Vector here = layout.values_at(state, site);
  const double least = 1e-3 * amplitude(layout, state);
  const auto differs_from = [&](Index end) {
    return max_norm(difference(here, layout.values_at(state, end))) > least;
  };
  return differs_from(0) && differs_from(sites - 1);
}

}  // namespace shiftback

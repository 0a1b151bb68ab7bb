#include <shiftback/stability/wave_scales.hpp>

#include <shiftback/result/measures.hpp>
#include <shiftback/wave/approximate_pde.hpp>

namespace shiftback {
namespace {

/// Sites next to a wall belong to its boundary layer.
constexpr Index wall_sites = 4;

}  // namespace

double rate_bound(const WaveProblem& problem, const Wave& wave) {
  const Layout& layout = problem.layout();
  const Index fields = layout.field_count();
  const BandMatrix jacobian = approximate_jacobian(problem, wave.parameters, wave.state);
  const Measures front = std::ranges::max(measure(layout, wave.state), {}, &Measures::slope);
  double bound = front.slope > 0 ? 4 * std::abs(wave.speed) * front.slope / front.range() : 0;
  double slowest_decay = HUGE_VAL;
  for (Index site = wall_sites; site + wall_sites < layout.grid.sites; ++site) {
    DenseMatrix<Complex> reactions(fields);  // transport sums to zero along a row
    for (Index f = 0; f < fields; ++f) {
      const Index row = layout.interleaved(f, site);
      for (Index column = jacobian.begin(row); column < jacobian.end(row); ++column) {
        reactions(f, column % fields) += jacobian(row, column);
      }
      bound = std::max(bound, 2 * reactions(f, f).real());
    }
    for (const Complex rate : eigenvalues(std::move(reactions))) {
      bound = std::max({bound, 2 * rate.real(), 2 * std::abs(rate.imag())});
      slowest_decay = std::min(slowest_decay, std::abs(rate));
    }
  }
  // Where everything decays, that decay is the only scale.
  return std::max({bound, slowest_decay, 1e-9 / problem.stepper->duration()});
}

Weighting weighting_of(const Layout& layout, const Wave& wave,
                       const std::optional<FarSpectra>& far) {
  if (!far) return {};
  return {front_site(layout, wave.state), far->behind.weight, far->ahead.weight};
}

Index front_site(const Layout& layout, ConstSpan state) {
  return std::ranges::max(measure(layout, state), {}, &Measures::slope).steepest_site;
}

bool peaks_in_core(const Layout& layout, ConstSpan state, const std::vector<Complex>& function) {
  const Index sites = layout.grid.sites;
  const auto peak =
      std::ranges::max_element(function, {}, [](Complex entry) { return std::norm(entry); });
  const Index site = (peak - function.begin()) % sites;
  if (site < wall_sites || site >= sites - wall_sites) return false;
  const Vector here = layout.values_at(state, site);
  const auto differs_from = [&](Index end) {
    return max_norm(difference(here, layout.values_at(state, end))) >
           1e-3 * amplitude(layout, state);
  };
  return differs_from(0) && differs_from(sites - 1);
}

}  // namespace shiftback

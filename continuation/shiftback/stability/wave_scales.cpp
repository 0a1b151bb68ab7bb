#include <shiftback/stability/wave_scales.hpp>

#include <shiftback/problem/scales.hpp>

namespace shiftback {
namespace {

/// Sites next to a wall belong to its boundary layer.
constexpr Index wall_sites = 4;

/// The core of a wave differs from both its ends by this share of the scale of a field.
constexpr double edge_of_core = 1e-3;

}  // namespace

double rate_bound(const WaveProblem& problem, const Wave& wave, const BandMatrix& jacobian) {
  const Layout& layout = problem.layout();
  const Index fields = layout.field_count();
  const double width = front_of(problem, wave.state).width;
  const double passing = problem.wave.has_far_field() ? 4 / width : 0;
  double bound = 0;
  double slowest_decay = HUGE_VAL;
  const auto look_at = [&](Index site) {
    DenseMatrix<Complex> reactions(fields);  // transport sums to zero along a row
    for (Index f = 0; f < fields; ++f) {
      const Index place = site - layout.window().first;
      const Index row = layout.interleaved(f, place);
      for (Index column = jacobian.begin(row); column < jacobian.end(row); ++column) {
        reactions(f, column % fields) += jacobian(row, column);
      }
      const double drift =
          (jacobian(row, row - fields) - jacobian(row, row + fields)) * layout.grid.dx;
      bound = std::max({bound, 2 * reactions(f, f).real(), passing * std::abs(wave.speed - drift)});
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

Weighting weighting_of(const WaveProblem& problem, const Wave& wave,
                       const std::optional<FarSpectra>& far) {
  Vector scales = field_scales(problem, wave.state);
  const Vector none(scales.size());
  if (!far) return {std::move(scales), 0, none, none};
  return {std::move(scales), front_of(problem, wave.state).site, far->behind.field_weights,
          far->ahead.field_weights};
}

Peak peak_of(const Layout& layout, const std::vector<Complex>& function) {
  const auto own =
      std::ranges::max_element(function, {}, [](Complex entry) { return std::norm(entry); });
  const auto [f, place] = std::div(own - function.begin(), layout.own().count);
  const std::array record{own->real(), own->imag(), static_cast<double>(layout.own().first + place),
                          static_cast<double>(f)};
  Peak peak;
  for (ConstSpan all = layout.ranks().gathered(record); !all.empty();
       all = all.subspan(record.size())) {
    const Complex value(all[0], all[1]);
    if (std::norm(value) > std::norm(peak.value))
      peak = {value, static_cast<Index>(all[2]), static_cast<Index>(all[3])};
  }
  return peak;
}

bool is_in_core(const WaveProblem& problem, ConstSpan state, Index site) {
  const Layout& layout = problem.layout();
  const Index sites = layout.grid.sites;

  if (site < wall_sites || site >= sites - wall_sites) return false;
  const Vector here = layout.values_at(state, site);
  const Vector scales = field_scales(problem, state);
  const auto differs_from = [&](Index end) {
    const Vector there = layout.values_at(state, end);
    for (Index f = 0; f < layout.field_count(); ++f) {
      if (std::abs(here[f] - there[f]) > edge_of_core * scales[f]) return true;
    }
    return false;
  };
  return differs_from(0) && differs_from(sites - 1);
}

}  // namespace shiftback

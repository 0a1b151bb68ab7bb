#include <shiftback/stability/wave_scales.hpp>

#include <shiftback/problem/scales.hpp>

namespace shiftback {
namespace {

/// Sites next to a wall belong to its boundary layer.
constexpr Index wall_sites = 4;

/// The core of a wave differs from both its ends by this share of the scale of a field.
constexpr double edge_of_core = 1e-3;

/// Calls visit with the place in the window of each own site that is not next to a wall.
template <class Visit>
void for_inner_places(const Layout& layout, Visit visit) {
  const Index end = std::min(layout.own().end(), layout.grid.sites - wall_sites);
  for (Index site = std::max(layout.own().first, wall_sites); site < end; ++site)
    visit(site - layout.window().first);
}

/// What a field does to a row. Transport sums to zero along that.
double reaction_in(const BandMatrix& jacobian, Index row, Index field, Index fields) {
  double sum = 0;
  const Index begin = jacobian.begin(row);
  for (Index column = begin + (field - begin % fields + fields) % fields;
       column < jacobian.end(row); column += fields)
    sum += jacobian(row, column);
  return sum;
}

/// Per field, how fast it can grow by itself. However high its rate V is in a narrow zone,
/// diffusion keeps that below (the integral of V)^2 / 4D.
Vector largest_growth(const Layout& layout, const BandMatrix& jacobian, bool has_walls) {
  const Index fields = layout.field_count();
  const double dx = layout.grid.dx;
  Vector ceilings(fields, HUGE_VAL);
  for (Index f = 0; f < fields; ++f) {
    if (!layout.fields[f].diffuses) continue;
    double integral = 0;
    double diffusion = HUGE_VAL;
    for_inner_places(layout, [&](Index place) {
      const Index row = layout.interleaved(f, place);
      integral += std::max(reaction_in(jacobian, row, f, fields), 0.0) * dx;
      diffusion = std::min(
          diffusion, (jacobian(row, row - fields) + jacobian(row, row + fields)) * dx * dx / 2);
    });
    integral = layout.ranks().sum(integral);
    diffusion = layout.ranks().min(diffusion);
    // A wall doubles the zone, and two confine what would spread.
    if (diffusion > 0 && integral > 0)
      ceilings[f] = integral * integral / diffusion / (has_walls ? 1 : 4) +
                    2 * integral / layout.grid.length();
  }
  return ceilings;
}

}  // namespace

double rate_bound(const WaveProblem& problem, const Wave& wave, const BandMatrix& jacobian) {
  const Layout& layout = problem.layout();
  const Index fields = layout.field_count();
  const double width = front_of(problem, wave.state).width;
  const double passing = problem.wave.is_between_walls() ? 0 : 4 / width;
  const Vector ceilings = largest_growth(layout, jacobian, !problem.wave.has_open_ends());
  double bound = 0;
  double slowest_decay = HUGE_VAL;
  const auto look_at = [&](Index place) {
    DenseMatrix<Complex> reactions(fields);
    for (Index f = 0; f < fields; ++f) {
      const Index row = layout.interleaved(f, place);
      for (Index other = 0; other < fields; ++other)
        reactions(f, other) = reaction_in(jacobian, row, other, fields);
      reactions(f, f) = std::min(reactions(f, f).real(), ceilings[f]);
      bound = std::max(bound, 2 * reactions(f, f).real());
      if (reactions(f, f).real() == ceilings[f])
        continue;  // the slopes of an averaged jump are no drift
      const double drift =
          (jacobian(row, row - fields) - jacobian(row, row + fields)) * layout.grid.dx;
      bound = std::max(bound, passing * std::abs(wave.speed - drift));
      // On a ring, all that grows by itself passes by, at any wave number that diffusion spares.
      const double diffusion = (jacobian(row, row - fields) + jacobian(row, row + fields)) *
                               std::pow(layout.grid.dx, 2) / 2;
      if (problem.wave.is_periodic && layout.fields[f].diffuses &&
          diffusion > problem.scales().diffusions[f] / 2)
        bound = std::max(bound, std::abs(wave.speed - drift) *
                                    std::sqrt(std::max(reactions(f, f).real(), 0.0) / diffusion));
    }
    for (const Complex rate : eigenvalues(std::move(reactions))) {
      bound = std::max({bound, 2 * rate.real(), 2 * std::abs(rate.imag())});
      slowest_decay = std::min(slowest_decay, std::sqrt(std::norm(rate)));
    }
  };
  const Ranks& ranks = layout.ranks();
  ranks.on_each([&] { for_inner_places(layout, look_at); });
  // Where everything decays, that decay is the only scale. At a bifurcation of a uniform state it
  // vanishes too, and diffusion is left.
  constexpr double share_of_diffusion = 1e-3;
  const double least =
      problem.wave.has_far_field() ? 0 : share_of_diffusion * problem.scales().diffusive_rate;
  return std::max(
      {ranks.max(bound), ranks.min(slowest_decay), least, 1e-9 / problem.stepper->duration()});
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

bool dies_out(const Layout& layout, const std::vector<Complex>& function) {
  constexpr double small_share = 0.01;
  const Index outer = std::max(layout.grid.sites / 20, wall_sites);
  double largest = 0;
  for (Index k = 0; k < layout.size(); ++k) {
    const Index site = layout.own().first + k % layout.own().count;
    if (site < outer || site >= layout.grid.sites - outer)
      largest = std::max(largest, std::abs(function[k]));
  }
  return layout.ranks().max(largest) < small_share * std::abs(peak_of(layout, function).value);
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

#include <shiftback/mesh/spacing.hpp>

#include <shiftback/far/far_states.hpp>
#include <shiftback/kind/sharp_edge.hpp>
#include <shiftback/problem/approximate_pde.hpp>
#include <shiftback/problem/scales.hpp>
#include <shiftback/problem/uniform_pde.hpp>
#include <shiftback/result/measures.hpp>

#include <cmath>
#include <set>

namespace shiftback {
namespace {

/// With these, the speed of a front is off by about half a per cent.
constexpr double sites_per_front = 8;
constexpr double fewest_sites = 64;

constexpr double most_decay_per_site = 0.7;

/// D dt / dx^2 of the field that diffuses most. The error of the step then cancels that of the
/// stencil.
constexpr double moving_weight = 1.0 / 6;

/// Of the time in which the fastest reaction acts, or a drift outruns diffusion.
constexpr double share_of_fastest = 0.1;

/// The sites that the wave may cross in one step.
constexpr double most_sites_per_step = 0.05;

double radius_of(const std::vector<Complex>& values) {
  return std::abs(std::ranges::max(values, {}, [](Complex value) { return std::abs(value); }));
}

/// The model near these sites of a wave. If uniform states do not show it all, this rank's share of
/// those and of many others.
std::vector<UniformPde> samples_of(const WaveProblem& problem, const Wave& wave,
                                   std::set<Index> sites) {
  const Layout& layout = problem.layout();
  std::vector<UniformPde> samples;
  if (!problem.stepper->has_varying_coefficients()) {
    for (const Index site : sites)
      samples.push_back(
          UniformPde::about(problem, wave.parameters, layout.values_at(wave.state, site)));
    return samples;
  }
  constexpr Index count = 128;
  constexpr Index wall_sites = 2;
  for (Index k = 0; k < count; ++k) sites.insert(k * layout.grid.sites / count);
  Vector buffer;
  const BandMatrix jacobian =
      approximate_jacobian(problem, wave.parameters, layout.widened(wave.state, buffer));
  for (const Index site : sites) {
    const Index inner = std::clamp(site, wall_sites, layout.grid.sites - 1 - wall_sites);
    if (layout.own().contains(inner))
      samples.push_back(UniformPde::at_site(jacobian, layout, inner - layout.window().first));
  }
  return samples;
}

}  // namespace

Spacing::Spacing(const WaveProblem& problem, const Wave& wave)
    : dx_(problem.layout().grid.length() / fewest_sites), speed_(std::abs(wave.speed)) {
  const Layout& layout = problem.layout();
  const Vector scales = field_scales(problem, wave.state);
  const auto fields = measure(layout, wave.state);
  std::set<Index> sites{0, layout.grid.sites - 1};
  for (Index f = 0; f < layout.field_count(); ++f) {
    if (fields[f].slope == 0) continue;
    // Less of its scale than this may be what the solver left over.
    constexpr double trace = 1e-3;
    const double width = std::max(fields[f].range(), trace * scales[f]) / fields[f].slope;
    dx_ = std::min(dx_, width / sites_per_front);
    // The steepest place, and the foot and the top of that rise.
    const double half = std::min(width / layout.grid.dx / 2, 1.0 * layout.grid.sites);
    for (const int side : {-1, 0, 1}) {
      sites.insert(std::clamp<Index>(fields[f].steepest_site + std::lround(side * half), 0,
                                     layout.grid.sites - 1));
    }
  }
  // Each state would cost a black box several calls.
  if (!problem.stepper->is_linearization_exact()) return;
  add_rates(problem, samples_of(problem, wave, std::move(sites)));
  // The edge of a front into an unstable state may be much steeper than its rise.
  if (const auto spreading =
          wave.critical_speed ? invasion_by(problem, wave, steady_spreading) : std::nullopt;
      spreading && !has_sharp_edge(problem, *spreading, wave.speed))
    dx_ = std::min(dx_, most_decay_per_site / spreading->decay);
}

void Spacing::add_rates(const WaveProblem& problem, const std::vector<UniformPde>& samples) {
  const Layout& layout = problem.layout();
  const auto largest = [&](auto value_of) {
    double value = 0;
    for (const UniformPde& pde : samples) value = std::max(value, value_of(pde));
    return layout.ranks().max(value);
  };
  const double rate = largest([](const UniformPde& pde) { return radius_of(pde.rates(0)); });
  longest_time_ = share_of_fastest / rate;
  diffusion_ = largest([](const UniformPde& pde) { return radius_of(eigenvalues(pde.a[2])); });
  for (Index f = 0; f < layout.field_count(); ++f) {
    const double diffusion = largest([=](const UniformPde& pde) { return pde.diffusion(f); });
    const double drift = largest([=](const UniformPde& pde) { return std::abs(pde.drift(f)); });
    if (!layout.fields[f].diffuses || diffusion == 0) {
      speed_ = std::max(speed_, drift);
      continue;
    }
    dx_ = std::min(dx_, diffusion / drift);
    longest_time_ = std::min(longest_time_, share_of_fastest * diffusion / (drift * drift));
    // A state without a far field must have room for the patterns that could grow from it.
    if (!problem.wave.has_far_field()) dx_ = std::min(dx_, std::sqrt(diffusion / rate) / 2);
  }
}

double Spacing::time_step(double dx) const {
  return std::min(
      {moving_weight * dx * dx / diffusion_, longest_time_, most_sites_per_step * dx / speed_});
}

double Spacing::least_dx(double dt) const { return std::sqrt(diffusion_ * dt / moving_weight); }

}  // namespace shiftback

#include <shiftback/far/free_tail.hpp>

#include <shiftback/far/uniform_state.hpp>
#include <shiftback/problem/scales.hpp>

namespace shiftback {
namespace {

/// At the end of a domain that fits, a neutral rate is still below this share.
constexpr double nearly_neutral_share = 1e-3;

/// A tail that has farther to go than this share of its scale is not followed to its limit.
constexpr double longest_tail = 0.1;

/// Far out, a tail is too flat for diffusion to matter: A1 u' + reactions(u) = 0. This integrates
/// that outwards by implicit steps of growing length, which keep the flux of each conserved
/// quantity.
std::optional<Vector> follow_tail(const WaveProblem& problem, const Parameters& parameters,
                                  const Vector& start, const UniformPde& pde, Side side) {
  constexpr int most_steps = 12;
  const Vector& scales = problem.scales().fields;
  const double enough = std::max(1e-9, 100 * problem.stepper->noise());
  Vector values = start;
  double length = outward(side) * problem.layout().grid.length();
  for (int step = 0; step < most_steps; ++step, length *= 3) {
    DenseMatrix<double> matrix = pde.a[0];
    add_scaled(matrix.entries(), 1 / length, pde.a[1].entries());
    const Vector change = newton_step(
        problem, problem.short_stepper().uniform_rate(parameters, values), std::move(matrix));
    add_scaled(values, 1, change);
    if (!(relative_size(difference(values, start), scales) <= longest_tail)) break;
    if (relative_size(change, scales) <= enough) return values;
  }
  return std::nullopt;
}

}  // namespace

FreeTail FreeTail::of(const WaveProblem& problem, const Wave& wave, Side side) try {
  const Scales& scales = problem.scales();
  const auto pde_about = [&](ConstSpan values) {
    return UniformPde::about(problem, wave.parameters, values)
        .in_frame(wave.speed)
        .in_units(scales.fields);
  };
  const Vector end = problem.layout().values_at(wave.state, end_site(problem.layout().grid, side));
  const auto is_slow = [&](Complex rate) {
    return std::abs(rate) <= nearly_neutral_share * scales.rate + neutral_rate(problem);
  };
  if (std::ranges::none_of(problem.dispersion(wave.parameters, end).rates(0), is_slow)) return {};

  UniformPde pde = pde_about(end);
  FreeTail tail;
  Vector velocities = neutral_velocities(problem, pde);
  try {
    if (const auto rough = follow_tail(problem, wave.parameters, end, pde, side)) {
      const UniformPde far = pde_about(*rough);
      velocities = neutral_velocities(problem, far);
      // With the mean of the fluxes' derivatives, the limit is right to second order.
      scale(pde.a[1].entries(), 0.5);
      add_scaled(pde.a[1].entries(), 0.5, far.a[1].entries());
      pde.a[0] = far.a[0];
      if (!velocities.empty()) tail.limit = follow_tail(problem, wave.parameters, end, pde, side);
    }
  } catch (const ComputationError&) {
    // Nothing moves a conserved quantity here, or the model is undefined farther out: the end must
    // do.
  }
  const double least_velocity = neutral_rate(problem) * scales.width;
  tail.incoming = static_cast<int>(std::ranges::count_if(
      velocities, [&](double velocity) { return -outward(side) * velocity > least_velocity; }));
  tail.outgoing = static_cast<int>(velocities.size()) - tail.incoming;
  return tail;
} catch (const ComputationError&) {
  return {};  // the model is undefined there, which the first step will say better
}

}  // namespace shiftback

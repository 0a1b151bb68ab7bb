#include <shiftback/far/uniform_state.hpp>

#include <shiftback/problem/scales.hpp>

namespace shiftback {
namespace {

/// A rate below this share of the wave's own does nothing while the wave passes.
constexpr double neutral_share = 1e-7;

/// At the end of a domain that fits, a neutral rate is still below this share.
constexpr double nearly_neutral_share = 1e-3;

/// A tail that has farther to go than this share of its scale is not followed to its limit.
constexpr double longest_tail = 0.1;

double rate_error(const WaveProblem& problem) {
  return 30 * problem.stepper->linearization_error() / problem.stepper->duration();
}

std::vector<Complex> slowest_first(std::vector<Complex> rates) {
  std::ranges::sort(rates, {}, [](Complex rate) { return std::abs(rate); });
  return rates;
}

double relative_size(ConstSpan values, ConstSpan scales) {
  Vector shares(values.size());
  std::ranges::transform(values, scales, shares.begin(), std::divides{});
  return max_norm(shares);
}

/// The change v with matrix v = -(the rate of the state); the matrix is for the problem's scales.
Vector correction(const WaveProblem& problem, const Parameters& parameters, ConstSpan values,
                  DenseMatrix<double> matrix) {
  const Vector& scales = problem.scales().fields;
  Vector rate = problem.short_stepper().uniform_rate(parameters, values);
  std::ranges::transform(rate, scales, rate.begin(),
                         [](double value, double unit) { return -value / unit; });
  Vector change(rate.size());
  dense_inverse(std::move(matrix))(rate, change);
  std::ranges::transform(change, scales, change.begin(), std::multiplies{});
  return change;
}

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
    const Vector change = correction(problem, parameters, values, std::move(matrix));
    add_scaled(values, 1, change);
    if (!(relative_size(difference(values, start), scales) <= longest_tail)) break;
    if (relative_size(change, scales) <= enough) return values;
  }
  return std::nullopt;
}

}  // namespace

Vector neutral_velocities(const WaveProblem& problem, const UniformPde& pde) {
  const Scales& scales = problem.scales();
  const auto count = std::ranges::count_if(pde.rates(0), [&](Complex rate) {
    return std::abs(rate) <= neutral_share * scales.rate + rate_error(problem);
  });
  // So long a wave that it stays far slower than any mode that is not neutral.
  const double wave_number = 1e-4 / scales.width;
  const auto rates = slowest_first(pde.rates({0, wave_number}));
  Vector velocities(count);
  for (Index k = 0; k < count; ++k) velocities[k] = -rates[k].imag() / wave_number;
  return velocities;
}

FreeTail FreeTail::of(const WaveProblem& problem, const Wave& wave, Side side) {
  const Scales& scales = problem.scales();
  const auto pde_about = [&](ConstSpan values) {
    return UniformPde::about(problem, wave.parameters, values)
        .in_frame(wave.speed)
        .in_units(scales.fields);
  };
  const Vector end = problem.layout().values_at(wave.state, end_site(problem.layout().grid, side));
  UniformPde pde = pde_about(end);
  if (std::abs(slowest_first(pde.rates(0)).front()) >
      nearly_neutral_share * scales.rate + rate_error(problem))
    return {};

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
  const double least_velocity =
      neutral_share * scales.rate * scales.width + rate_error(problem) * scales.width;
  tail.incoming = static_cast<int>(std::ranges::count_if(
      velocities, [&](double velocity) { return -outward(side) * velocity > least_velocity; }));
  return tail;
}

}  // namespace shiftback

#include <shiftback/far/uniform_state.hpp>

#include <shiftback/problem/scales.hpp>

#include <set>

#include <numbers>

namespace shiftback {
namespace {

std::vector<Complex> slowest_first(std::vector<Complex> rates) {
  std::ranges::sort(rates, {}, [](Complex rate) { return std::abs(rate); });
  return rates;
}

/// So long a wave that it stays far slower than any mode that is not neutral.
double long_wave_number(const WaveProblem& problem) { return 1e-4 / problem.scales().width; }

/// Newton's matrix, shifted a little so that neutral directions stay as they are.
DenseMatrix<double> regular_reactions(const WaveProblem& problem, const Parameters& parameters,
                                      ConstSpan values, const PartialState& given) {
  UniformPde pde = UniformPde::about(problem, parameters, values);
  // The rate of a black box is its change over a whole step, which may be a long one.
  if (!problem.stepper->is_linearization_exact())
    pde.a[0] = problem.dispersion(parameters, values).change_of_uniform();
  DenseMatrix<double> matrix = pde.in_units(problem.scales().fields).a[0];
  for (Index f = 0; f < matrix.size(); ++f) {
    matrix(f, f) -= neutral_rate(problem);
    if (!given[f]) continue;
    for (Index other = 0; other < matrix.size(); ++other) matrix(f, other) = matrix(other, f) = 0;
    matrix(f, f) = problem.scales().rate;
  }
  return matrix;
}

double without_dust(double value, double dust) { return std::abs(value) <= dust ? 0 : value; }

/// A value that is given to seven digits will do.
bool is_steady(const WaveProblem& problem, const Parameters& parameters, ConstSpan values) {
  return relative_size(problem.short_stepper().uniform_rate(parameters, values),
                       problem.scales().sizes) <= 10 * neutral_rate(problem);
}

}  // namespace

double neutral_rate(const WaveProblem& problem) {
  return 1e-7 * problem.scales().rate +
         30 * problem.stepper->linearization_error() / problem.stepper->duration();
}

Vector newton_step(const WaveProblem& problem, Vector rate, DenseMatrix<double> matrix) {
  const Vector& scales = problem.scales().fields;
  std::ranges::transform(rate, scales, rate.begin(),
                         [](double value, double unit) { return -value / unit; });
  Vector change(rate.size());
  dense_inverse(std::move(matrix))(rate, change);
  std::ranges::transform(change, scales, change.begin(), std::multiplies{});
  return change;
}

std::optional<Vector> steady_state_near(const WaveProblem& problem, const Parameters& parameters,
                                        Vector values, const PartialState& given,
                                        double radius) try {
  constexpr int most_steps = 30;
  const Vector& scales = problem.scales().fields;
  const double rounding = 10 * problem.stepper->noise();
  for (std::size_t f = 0; f < values.size(); ++f) values[f] = given[f].value_or(values[f]);
  const Vector start = values;
  std::optional<DenseMatrix<double>> matrix;
  double before = HUGE_VAL;
  for (int step = 0; step < most_steps; ++step) {
    const Vector rate = problem.short_stepper().uniform_rate(parameters, values);
    if (max_norm(rate) == 0) return values;
    if (!matrix) matrix = regular_reactions(problem, parameters, values, given);
    const Vector change = newton_step(problem, rate, *matrix);
    for (std::size_t f = 0; f < values.size(); ++f) {
      values[f] = given[f].value_or(without_dust(values[f] + change[f], rounding * scales[f]));
    }
    if (!(relative_size(difference(values, start), scales) <= radius)) return std::nullopt;
    const double size = relative_size(change, problem.scales().sizes);
    const bool is_slow = size > before / 30;
    if (size <= rounding || (is_slow && size <= std::sqrt(rounding))) break;
    if (is_slow) matrix.reset();
    before = is_slow ? HUGE_VAL : size;
  }
  return is_steady(problem, parameters, values) ? std::optional(values) : std::nullopt;
} catch (const ComputationError&) {
  return std::nullopt;
}

double medium_velocity(const WaveProblem& problem, const Dispersion& dispersion, Index field) {
  const double wave_number = long_wave_number(problem);
  for (const Dispersion& block : dispersion.irreducible_blocks()) {
    if (std::ranges::count(block.field_of, field) == 0) continue;
    // The mean over one mode per field, in which oscillations cancel. The others are the
    // populations' own.
    const auto count = std::ssize(std::set(block.field_of.begin(), block.field_of.end()));
    const auto rates = slowest_first(block.rates({0, wave_number}));
    // A multiplier that is negative turns by half a circle, and carries nothing.
    double turn = 0;
    for (const Complex rate : std::span(rates).first(count))
      turn += std::remainder(rate.imag() * block.time, std::numbers::pi);
    return -turn / (block.time * wave_number * count);
  }
  return 0;
}

Vector neutral_velocities(const WaveProblem& problem, const UniformPde& pde) {
  const auto count = std::ranges::count_if(
      pde.rates(0), [&](Complex rate) { return std::abs(rate) <= neutral_rate(problem); });
  const double wave_number = long_wave_number(problem);
  const auto rates = slowest_first(pde.rates({0, wave_number}));
  Vector velocities(count);
  for (Index k = 0; k < count; ++k) velocities[k] = -rates[k].imag() / wave_number;
  return velocities;
}

}  // namespace shiftback

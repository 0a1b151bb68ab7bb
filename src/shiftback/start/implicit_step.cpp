#include <shiftback/start/implicit_step.hpp>

#include <shiftback/algebra/dense_matrix.hpp>
#include <shiftback/algebra/elimination.hpp>
#include <shiftback/error/error.hpp>

#include <cmath>
#include <optional>

namespace shiftback {
namespace {

struct Trial {
  Vector state;
  double speed;
  double change;
  double error;
};

/// A field that has not yet moved is measured by its first change.
Vector scales_after(ConstSpan scales, ConstSpan change) {
  Vector result(scales.begin(), scales.end());
  for (std::size_t i = 0; i < change.size(); ++i)
    result[i % scales.size()] = std::max(result[i % scales.size()], std::abs(change[i]));
  return result;
}

double size_relative_to(ConstSpan values, ConstSpan scales) {
  if (!std::isfinite(max_norm(values))) return HUGE_VAL;
  double size = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (const double unit = scales[i % scales.size()]; unit > 0)
      size = std::max(size, std::abs(values[i]) / unit);
  }
  return size;
}

std::optional<Trial> try_step(const ImplicitStepper& from, RoughPde& pde, BandMatrix jacobian,
                              const Vector& rate, ConstSpan scales, ConstSpan phase) try {
  jacobian.scale_and_shift(-1, 1 / from.length);
  const Inverse inverse = band_inverse(jacobian);
  Vector change(rate.size());
  inverse(rate, change);
  Trial trial{from.state, from.speed};
  if (!phase.empty()) {
    Vector by_speed(rate.size());
    inverse(pde.slope(from.state, from.speed), by_speed);
    const double gain = -dot(phase, change) / dot(phase, by_speed);
    add_scaled(change, gain, by_speed);
    trial.speed += gain;
  }
  add_scaled(trial.state, 1, change);

  // Half the change of the rate gives the error of Euler's rule, and what is left of the equations
  // that of their linearisation. The inverse takes the stiff parts out of both.
  const Vector sizes = scales_after(scales, change);
  Vector error(rate.size());
  Vector defect = pde.rate(trial.state, trial.speed);
  add_scaled(defect, -1 / from.length, change);
  inverse(defect, error);
  trial.error = size_relative_to(error, sizes);
  defect = trial.speed == from.speed ? rate : pde.rate(from.state, trial.speed);
  add_scaled(defect, -1 / from.length, change);
  inverse(defect, error);
  trial.error = std::max(trial.error, size_relative_to(error, sizes) / 2);
  trial.change = size_relative_to(change, sizes);
  return std::isfinite(trial.error + trial.change) ? std::optional(std::move(trial)) : std::nullopt;
} catch (const ComputationError&) {
  return std::nullopt;
}

}  // namespace

double ImplicitStepper::step(RoughPde& pde, ConstSpan scales, ConstSpan phase) {
  // A field that is just setting in has a large relative error in any step.
  constexpr int most_refusals = 4;
  constexpr int most_failures = 20;
  constexpr double most_growth = 4;
  const Vector rate = pde.rate(state, speed);
  const BandMatrix jacobian = pde.jacobian(state, speed);
  for (int attempt = 0; attempt < most_failures; ++attempt) {
    auto trial = try_step(*this, pde, jacobian, rate, scales, phase);
    const double factor = trial ? 0.8 * std::sqrt(tolerance / trial->error) : 0;
    if (!trial || (trial->error > tolerance && attempt < most_refusals)) {
      length *= std::max(factor, 0.2);
      continue;
    }
    state = std::move(trial->state);
    speed = trial->speed;
    time += length;
    length *= std::clamp(factor, 1.0, most_growth);
    return trial->change;
  }
  throw ComputationError("the fields do not stay finite");
}

LocalRates::LocalRates(RoughPde& pde, ConstSpan values) {
  const BandMatrix jacobian = pde.jacobian(values, 0);
  DenseMatrix<double> matrix =
      matrix_of([&](ConstSpan in, Span out) { jacobian.multiply(in, out); }, pde.field_count());
  constexpr double overflow = 1e100;
  if (!(max_norm(matrix.entries()) < overflow)) {
    fastest = growth = steady_growth = std::nan("");
    return;
  }
  for (const Complex rate : eigenvalues(std::move(matrix))) {
    fastest = std::max(fastest, std::abs(rate));
    growth = std::max(growth, rate.real());
    if (rate.imag() == 0) steady_growth = std::max(steady_growth, rate.real());
  }
}

}  // namespace shiftback

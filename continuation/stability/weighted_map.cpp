#include <shiftback/stability/weighted_map.hpp>

#include <shiftback/solver/band_preconditioner.hpp>
#include <shiftback/solver/borders.hpp>
#include <shiftback/wave/shift.hpp>

#include <fmt/core.h>

namespace shiftback {
namespace {

/// Unlike the wave itself, perturbations get no freedom at the inflow. With any, the uniform state
/// there would lend the domain its own eigenvalue.
Frame closed_frame(const WaveProblem& problem, const Wave& wave) {
  const Layout& layout = problem.layout();
  const Vector inflow =
      wave.speed < 0 ? layout.values_at(wave.state, 0) : problem.ahead(wave.parameters);
  auto ends = inflow_ends(layout, std::abs(wave.speed), inflow, [](Index) { return false; });
  if (wave.speed < 0) {
    for (auto& [left, right] : ends) std::swap(left, right);
  }
  return {wave.speed, std::move(ends)};
}

}  // namespace

WeightedMap::WeightedMap(const WaveProblem& problem, const Wave& wave, const Weighting& weighting)
    : problem_(problem),
      map_(problem, wave.parameters, closed_frame(problem, wave), wave.state,
           ShiftBackMap::Derivative::best),
      approximation_(map_.approximation()),
      unweighted_(size()) {
  const Layout& layout = problem.layout();
  for (Index i = 0; i < layout.grid.sites; ++i)
    exponents_.push_back(weighting.exponent(layout.grid, i));
  for (Index k = 0; k < size(); ++k) {
    const double exponent = exponents_[k % layout.grid.sites];
    const bool is_kept = std::abs(exponent) <= Weighting::largest_exponent(*problem.stepper);
    weights_.push_back(is_kept ? std::exp(exponent) : 0);
    inverse_weights_.push_back(is_kept ? std::exp(-exponent) : 0);
  }
  if (wave.motion == Motion::own_speed) translation_ = weighted_translation();
  if (!approximation_) return;

  BandMatrix& shift = approximation_->shift;
  shift = weighted(std::move(shift));
  approximation_->denominator = weighted(std::move(approximation_->denominator));
  for (Index row = 0; row < size(); ++row) {
    if (weights_[row / layout.field_count()] != 0) continue;
    for (Index column = shift.begin(row); column < shift.end(row); ++column) shift(row, column) = 0;
  }
}

BandMatrix WeightedMap::weighted(BandMatrix matrix) const {
  const Index fields = problem_.layout().field_count();
  for (Index row = 0; row < size(); ++row) {
    for (Index column = matrix.begin(row); column < matrix.end(row); ++column) {
      double& entry = matrix(row, column);
      if (entry != 0) entry *= std::exp(exponents_[row / fields] - exponents_[column / fields]);
    }
  }
  return matrix;
}

Vector WeightedMap::weighted_translation() const {
  Vector direction(size());
  map_.speed_derivative(direction);
  // A tail below the solver's tolerance is noise, which the weight must not magnify.
  const double noise = 0.1 * std::max(problem_.solver.tolerance, problem_.attainable_tolerance(1)) *
                       max_norm(direction);
  for (Index k = 0; k < size(); ++k) {
    direction[k] *= std::abs(direction[k]) > noise ? weights_[k] : std::min(weights_[k], 1.0);
  }
  scale(direction, 1 / norm(direction));
  return direction;
}

void WeightedMap::apply(ConstSpan in, Span out) const {
  std::ranges::transform(in, inverse_weights_, unweighted_.begin(), std::multiplies{});
  map_.apply(unweighted_, out);
  std::ranges::transform(out, weights_, out.begin(), std::multiplies{});
}

double WeightedMap::project(Span perturbation) const {
  const double amount = dot(translation_, perturbation);
  add_scaled(perturbation, -amount, translation_);
  return amount;
}

LinearMap WeightedMap::resolvent(double pole, double tolerance, Gmres& gmres,
                                 Observer& observer) const {
  std::vector<Border> borders;
  if (!translation_.empty()) {
    borders.push_back({translation_, translation_});
    borders.back().row.push_back(0);
  }
  std::shared_ptr<BandPreconditioner> band;
  LinearMap preconditioner;
  if (approximation_) {
    const auto& [shift, denominator] = *approximation_;
    band = std::make_shared<BandPreconditioner>(problem_.layout(),
                                                combine(pole, denominator, -1, shift), denominator,
                                                std::nullopt, problem_.solver.factorization);
    preconditioner = band->inverse(borders);
  }
  const auto shifted = [this, pole](ConstSpan in, Span out) {
    apply(in, out);
    scale(out, -1);
    add_scaled(out, pole, in);
  };
  const std::size_t length = size() + borders.size();
  return [=, this, &gmres, &observer, band = std::move(band), right_side = Vector(length),
          solution = Vector(length)](ConstSpan in, Span out) mutable {
    std::ranges::copy(in, right_side.begin());
    const double amount = project(right_side);
    const auto outcome =
        gmres.solve(bordered(shifted, borders), preconditioner, right_side, solution, tolerance);
    observer.linear_solve(outcome.iterations);
    if (!(outcome.reduction <= 10 * tolerance)) {
      throw ComputationError(
          fmt::format("an inner solve stopped at a residual of {:.1g}", outcome.reduction));
    }
    std::copy_n(solution.begin(), size(), out.begin());
    project(out);
    add_scaled(out, amount / pole, translation_);  // which gives the translation the multiplier 0
  };
}

}  // namespace shiftback

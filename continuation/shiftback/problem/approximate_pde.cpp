#include <shiftback/problem/approximate_pde.hpp>

#include <shiftback/coarse/assembly.hpp>
#include <shiftback/coarse/probing.hpp>
#include <shiftback/problem/scales.hpp>

#include <utility>

namespace shiftback {
namespace {

/// Of the state, relative to its scales, over which a probed Jacobian is kept.
constexpr double largest_change = 0.1;
constexpr double largest_change_of_parameter = 0.25;

std::optional<BandMatrix> own_jacobian(const WaveProblem& problem, CoarseStepper& stepper,
                                       const Parameters& parameters, ConstSpan state) {
  if (problem.solver.preconditioner == Preconditioner::probed) return std::nullopt;
  return stepper.pde_jacobian(parameters, state);
}

}  // namespace

BandMatrix probed_jacobian(CoarseStepper& stepper, const Parameters& parameters, ConstSpan state) {
  Vector after(state.size());
  return probed_jacobian(stepper.layout(), stepper.duration(),
                         stepper.linearize(parameters, state, after));
}

BandMatrix approximate_jacobian(const WaveProblem& problem, const Parameters& parameters,
                                ConstSpan state) {
  if (auto own = own_jacobian(problem, problem.local_stepper(), parameters, state))
    return std::move(*own);
  return probed_jacobian(problem.local_stepper(), parameters, state);
}

void express_in_scales(BandMatrix& matrix, ConstSpan scales) {
  const Index fields = std::ssize(scales);
  for (Index offset = -matrix.lower(); offset <= matrix.upper(); ++offset) {
    if (offset % fields == 0) continue;
    for (Index f = 0; f < fields; ++f) {
      const double factor = scales[((f + offset) % fields + fields) % fields] / scales[f];
      for (Index row = f; row < matrix.size(); row += fields)
        matrix.diagonal(offset)[row] *= factor;
    }
  }
}

BandMatrix step_denominator(BandMatrix jacobian, double duration) {
  // 1 - t J + (t J)^2 / 2 = ((1 - t J)^2 + 1) / 2
  jacobian.scale_and_shift(-duration * std::sqrt(0.5), std::sqrt(0.5));
  BandMatrix result = product(jacobian, jacobian);
  result.scale_and_shift(1, 0.5);
  return result;
}

bool ProbeCache::is_fresh(const WaveProblem& problem, const Parameters& parameters,
                          const StepWindow& window, ConstSpan state, double cost) {
  const Layout& layout = problem.layout();
  Vector own;
  for (Index f = 0; f < layout.field_count(); ++f) {
    std::copy_n(&state[f * window.sites.count + layout.own().first - window.sites.first],
                layout.own().count, std::back_inserter(own));
  }
  const auto is_close = [](double a, double b) {
    return std::abs(a - b) <= largest_change_of_parameter * std::max(std::abs(a), std::abs(b));
  };
  const auto is_near = [&] {
    return std::ranges::equal(parameters.values, parameters_, is_close) &&
           relative_size(layout, difference(own, state_), field_scales(problem, own)) <=
               largest_change;
  };
  // An assembled one costs too much to be dropped before it has failed.
  if (probed_ && state_.size() == own.size() && lost_iterations_ < cost &&
      (is_assembled_ || is_near()))
    return true;
  sites_ = window.sites;
  state_ = std::move(own);
  parameters_ = parameters.values;
  digits_per_iteration_.reset();
  lost_iterations_ = 0;
  return false;
}

BandMatrix ProbeCache::jacobian(const WaveProblem& problem, const Parameters& parameters,
                                const Domain& domain, const StepWindow& window, ConstSpan state,
                                const LinearMap& step) {
  const Layout& layout = problem.layout();
  CoarseStepper& stepper = *window.stepper;
  auto own = own_jacobian(problem, stepper, parameters, state);
  if (!own && stepper.has_approximation())
    own = own_jacobian(problem, *stepper.approximation(parameters, state), parameters, state);
  if (own) return domain.fold(layout, window.sites, std::move(*own));
  if (std::exchange(is_assembled_, false)) probed_.reset();
  if (!is_fresh(problem, parameters, window, state, 3.0 * layout.field_count()))
    probed_ = probed_jacobian(stepper.layout(), stepper.duration(), step);
  return domain.fold(layout, sites_, *probed_);
}

bool ProbeCache::is_step_due(const WaveProblem& problem) const {
  return slow_iterations_ > 0 && problem.can_factor_step() &&
         slow_iterations_ >= problem.products_to_assemble();
}

bool ProbeCache::offers_nothing(const WaveProblem& problem) const {
  constexpr double largest_change_in_step = 1.1;
  const CoarseStepper& stepper = *problem.stepper;
  if (stepper.is_linearization_exact() || !problem.wave.has_far_field() || is_step_due(problem))
    return false;
  const Dispersion at_rest =
      problem.dispersion(problem.parameters, stepper.known_state(problem.parameters));
  return std::ranges::any_of(at_rest.rates(0), [&](Complex rate) {
    return std::abs(std::exp(rate * at_rest.time) - 1.0) > largest_change_in_step;
  });
}

std::optional<BandMatrix> ProbeCache::step_matrix(const WaveProblem& problem,
                                                  const Parameters& parameters,
                                                  const Domain& domain, const StepWindow& window,
                                                  ConstSpan state) {
  if (!is_step_due(problem)) return std::nullopt;
  if (!std::exchange(is_assembled_, true)) probed_.reset();
  if (!is_fresh(problem, parameters, window, state, 2.0 * problem.products_to_assemble())) {
    probed_.reset();
    Vector image(state.size());
    probed_ = problem.assembled_step(parameters, window, state, image).matrix;
  }
  return domain.fold(problem.layout(), sites_, *probed_);
}

void ProbeCache::note_solve(int iterations, double reduction) {
  constexpr double most_iterations_per_digit = 3;
  const double digits = -std::log10(reduction);
  if (iterations == 0 || !std::isfinite(digits)) return;
  slow_iterations_ +=
      std::max(iterations - std::ceil(most_iterations_per_digit * (digits + 1)), 0.0);
  if (!probed_) return;
  if (!digits_per_iteration_) digits_per_iteration_ = std::max(digits, 0.1) / iterations;
  lost_iterations_ += std::max(iterations - std::ceil(digits / *digits_per_iteration_), 0.0);
}

}  // namespace shiftback

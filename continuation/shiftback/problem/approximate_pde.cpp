#include <shiftback/problem/approximate_pde.hpp>

#include <shiftback/coarse/probing.hpp>
#include <shiftback/problem/scales.hpp>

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

BandMatrix ProbeCache::jacobian(const WaveProblem& problem, const Parameters& parameters,
                                const Domain& domain, const StepWindow& window, ConstSpan state,
                                const LinearMap& step, bool is_step_free) {
  const Layout& layout = problem.layout();
  if (auto own = own_jacobian(problem, *window.stepper, parameters, state))
    return domain.fold(layout, window.sites, std::move(*own));
  if (window.stepper->has_approximation() && problem.solver.preconditioner == Preconditioner::pde &&
      !is_step_free) {
    return domain.fold(
        layout, window.sites,
        window.stepper->approximation(parameters, state)->pde_jacobian(parameters, state).value());
  }
  if (is_step_free) {
    return domain.fold(
        layout, window.sites,
        probed_jacobian(window.stepper->layout(), problem.stepper->duration(), step));
  }
  Vector own;
  for (Index f = 0; f < layout.field_count(); ++f) {
    std::copy_n(&state[f * window.sites.count + layout.own().first - window.sites.first],
                layout.own().count, std::back_inserter(own));
  }
  const auto is_close = [](double a, double b) {
    return std::abs(a - b) <= largest_change_of_parameter * std::max(std::abs(a), std::abs(b));
  };
  const bool serves =
      std::ranges::equal(parameters.values, parameters_, is_close) && probed_ &&
      state_.size() == own.size() && lost_iterations_ < 3.0 * layout.field_count() &&
      relative_size(layout, difference(own, state_), field_scales(problem, own)) <= largest_change;
  if (!serves) {
    probed_ = probed_jacobian(window.stepper->layout(), problem.stepper->duration(), step);
    sites_ = window.sites;
    state_ = std::move(own);
    parameters_ = parameters.values;
    digits_per_iteration_.reset();
    lost_iterations_ = 0;
  }
  return domain.fold(layout, sites_, *probed_);
}

void ProbeCache::note_solve(int iterations, double reduction) {
  const double digits = -std::log10(reduction);

  if (!probed_ || iterations == 0 || !std::isfinite(digits)) return;
  if (!digits_per_iteration_) digits_per_iteration_ = std::max(digits, 0.1) / iterations;
  lost_iterations_ += std::max(iterations - std::ceil(digits / *digits_per_iteration_), 0.0);
}

}  // namespace shiftback

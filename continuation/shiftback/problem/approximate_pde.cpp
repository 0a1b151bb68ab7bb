#include <shiftback/problem/approximate_pde.hpp>

#include <shiftback/coarse/probing.hpp>
#include <shiftback/result/measures.hpp>

namespace shiftback {
namespace {

std::optional<BandMatrix> own_jacobian(const WaveProblem& problem, const Parameters& parameters,
                                       ConstSpan state) {
  if (problem.solver.preconditioner == Preconditioner::probed) return std::nullopt;
  return problem.local_stepper().pde_jacobian(parameters, state);
}

}  // namespace

BandMatrix approximate_jacobian(const WaveProblem& problem, const Parameters& parameters,
                                ConstSpan state) {
  if (auto own = own_jacobian(problem, parameters, state)) return std::move(*own);
  CoarseStepper& stepper = problem.local_stepper();
  Vector after(state.size());
  return probed_jacobian(stepper.layout(), stepper.duration(),
                         stepper.linearize(parameters, state, after));
}

BandMatrix step_denominator(BandMatrix jacobian, double duration) {
  // 1 - t J + (t J)^2 / 2 = ((1 - t J)^2 + 1) / 2
  jacobian.scale_and_shift(-duration * std::sqrt(0.5), std::sqrt(0.5));
  BandMatrix result = product(jacobian, jacobian);
  result.scale_and_shift(1, 0.5);
  return result;
}

BandMatrix ProbeCache::jacobian(const WaveProblem& problem, const Parameters& parameters,
                                ConstSpan state, const LinearMap& step) {
  if (auto own = own_jacobian(problem, parameters, state)) return std::move(*own);
  const Layout& layout = problem.layout();
  const Space space = layout.space();
  Vector buffer;
  const ConstSpan own = layout.narrowed(state, buffer);
  const bool serves = probed_ && state_.size() == own.size() &&
                      lost_iterations_ < 3.0 * layout.field_count() &&
                      space.max_norm(difference(own, state_)) <=
                          0.1 * std::max(amplitude(layout, own), 1e-3 * space.max_norm(own));
  if (!serves) {
    probed_ = probed_jacobian(layout.on_window(), problem.stepper->duration(), step);
    state_.assign(own.begin(), own.end());
    digits_per_iteration_.reset();
    lost_iterations_ = 0;
  }
  return *probed_;
}

void ProbeCache::note_solve(int iterations, double reduction) {
  const double digits = -std::log10(reduction);
  if (!probed_ || iterations == 0 || !std::isfinite(digits)) return;
  if (!digits_per_iteration_) digits_per_iteration_ = std::max(digits, 0.1) / iterations;
  lost_iterations_ += std::max(iterations - std::ceil(digits / *digits_per_iteration_), 0.0);
}

}  // namespace shiftback

#include <shiftback/map/frame_stepper.hpp>

#include <cmath>

namespace shiftback {

FrameStepper::FrameStepper(const WaveProblem& problem, Parameters parameters, Frame frame)
    : problem_(problem),
      parameters_(std::move(parameters)),
      frame_(std::move(frame)),
      linear_domain_(frame_.domain.of_perturbations()),
      shift_(shift_of(problem, frame_)),
      by_speed_(shift_derivative_of(problem, frame_)),
      window_(problem.step_window(frame_.domain, shift_.reach() + 1)),
      extended_(window_.stepper->layout().size()),
      advanced_(extended_.size()),
      carried_(extended_.size()) {}

void FrameStepper::extend(const Domain& domain, ConstSpan state) {
  domain.extend(problem_.layout(), problem_.layout().widened(state, buffer_), window_.sites,
                extended_);
}

void FrameStepper::finish_step(Span state) {
  constexpr long steps_per_look = 16;
  shift_.apply(problem_.layout(), frame_.domain, window_.sites, advanced_, state);
  if (++steps_ % steps_per_look == 0) problem_.layout().require_finite(state);
}

void FrameStepper::advance(Span state) {
  extend(frame_.domain, state);
  window_.stepper->advance_continued(parameters_, extended_, advanced_);
  finish_step(state);
}

LinearMap FrameStepper::linearize(Span state, WaveMap::Derivative derivative) {
  extend(frame_.domain, state);
  LinearMap step =
      linearized_step(problem_, *window_.stepper, parameters_, extended_, advanced_, derivative);
  finish_step(state);
  return step;
}

void FrameStepper::carry(const LinearMap& step, Span change) {
  extend(linear_domain_, change);
  step(extended_, carried_);
  shift_.apply(problem_.layout(), linear_domain_, window_.sites, carried_, change);
}

void FrameStepper::add_speed_derivative(Span sum) {
  const Span own = Span(carried_).first(sum.size());
  by_speed_.apply(problem_.layout(), frame_.domain, window_.sites, advanced_, own);
  add_scaled(sum, 1, own);
}

/// A lattice keeps the derivatives of its terms at each of its steps, and a black box a few states.
double FrameStepper::bytes_per_step() const {
  constexpr double states = 4;
  constexpr double overhead = 1000;
  const double own_steps = problem_.stepper->duration() / problem_.mesh().dt;
  return overhead + sizeof(double) * (own_steps * problem_.layout().field_count() + states) *
                        problem_.layout().ranks().max(static_cast<double>(extended_.size()));
}

TimeStencil::TimeStencil(double time)
    : first(std::max<Index>(static_cast<Index>(time) - (size / 2 - 1), 0)) {
  for (Index node = 0; node < size; ++node) {
    weights[node] = 1;
    for (Index other = 0; other < size; ++other) {
      if (other == node) continue;
      const double factor = (time - (first + other)) / (node - other);
      slopes[node] = slopes[node] * factor + weights[node] / (node - other);
      weights[node] *= factor;
    }
  }
}

}  // namespace shiftback

#include <shiftback/map/shift_back_map.hpp>

#include <shiftback/map/shift.hpp>
#include <shiftback/problem/approximate_pde.hpp>
#include <shiftback/timing/timing.hpp>

#include <fmt/core.h>

namespace shiftback {

ShiftBackMap::ShiftBackMap(const WaveProblem& problem, Parameters parameters, Frame frame,
                           ConstSpan state, Derivative derivative)
    : problem_(problem),
      parameters_(std::move(parameters)),
      frame_(std::move(frame)),
      linear_ends_(without_constants(frame_.ends)),
      state_(problem.local_stepper().layout().size()),
      advanced_(state_.size()),
      derivative_(derivative) {
  const Layout& layout = problem.layout();
  const double sites = frame_.speed * sites_per_speed();
  if (!(4 * std::abs(sites) < layout.grid.sites)) {
    throw ComputationError(fmt::format(
        "at the speed {:.6g} one coarse step crosses a quarter of the domain", frame_.speed));
  }
  shift_ = shift_stencil(problem.wave.shift, sites);
  if (shift_.reach() >= problem.longest_shift()) {
    throw ComputationError(
        fmt::format("at the speed {:.6g} one coarse step crosses more sites than neighbouring "
                    "ranks exchange; use fewer ranks, or one",
                    frame_.speed));
  }

  std::ranges::copy(layout.widened(state, widened_), state_.begin());
  if (derivative == Derivative::none) {
    problem.local_stepper().advance(parameters_, state_, advanced_);
  } else {
    linear_step();
  }
  layout.require_finite(layout.narrowed(advanced_, widened_));
}

const LinearMap& ShiftBackMap::linear_step() const {
  if (linear_step_) return linear_step_;
  CoarseStepper& stepper = problem_.local_stepper();
  const bool is_exact =
      problem_.solver.jacobian == JacobianMethod::exact && stepper.is_linearization_exact();
  linear_step_ = is_exact || derivative_ == Derivative::best
                     ? stepper.linearize(parameters_, state_, advanced_)
                     : stepper.linearize_by_differences(parameters_, state_, advanced_,
                                                        CoarseStepper::Differences::forward);
  return linear_step_;
}

void ShiftBackMap::shed_derivative() const {
  linear_step_ = nullptr;
  widened_ = Vector();
  between_ = Vector();
}

double ShiftBackMap::sites_per_speed() const {
  return problem_.stepper->duration() / problem_.layout().grid.dx;
}

void ShiftBackMap::image(Span out) const {
  shift_.apply(problem_.layout(), frame_.ends, advanced_, out);
}

void ShiftBackMap::speed_derivative(Span out) const {
  shift_stencil_derivative(problem_.wave.shift, frame_.speed * sites_per_speed())
      .apply(problem_.layout(), frame_.ends, advanced_, out);
  scale(out, sites_per_speed());
}

void ShiftBackMap::apply(ConstSpan in, Span out) const {
  between_.resize(state_.size());
  linear_step()(problem_.layout().widened(in, widened_), between_);
  shift_.apply(problem_.layout(), linear_ends_, between_, out);
}

std::optional<BandMatrix> ShiftBackMap::pde_jacobian() const {
  if (problem_.solver.preconditioner == Preconditioner::none) return std::nullopt;
  const Timed timed(Activity::factoring);
  return problem_.probe_cache().jacobian(problem_, parameters_, state_, linear_step());
}

}  // namespace shiftback

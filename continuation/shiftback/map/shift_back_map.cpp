#include <shiftback/map/shift_back_map.hpp>

#include <shiftback/coarse/assembly.hpp>
#include <shiftback/map/shift.hpp>
#include <shiftback/problem/approximate_pde.hpp>
#include <shiftback/timing/timing.hpp>

#include <fmt/format.h>

namespace shiftback {

namespace {

double sites_per_speed(const WaveProblem& problem) {
  return problem.stepper->duration() / problem.layout().grid.dx;
}

}  // namespace

Stencil shift_of(const WaveProblem& problem, const Frame& frame) {
  const double sites = frame.speed * sites_per_speed(problem);
  if (!(4 * std::abs(sites) < problem.layout().grid.sites)) {
    throw ComputationError(fmt::format(
        "at the speed {:.6g} one coarse step crosses a quarter of the domain", frame.speed));
  }
  Stencil shift = shift_stencil(problem.wave.shift, sites);
  scale(shift.weights, frame.share);
  if (shift.reach() >= problem.longest_shift()) {
    throw ComputationError(
        fmt::format("at the speed {:.6g} one coarse step crosses more sites than neighbouring "
                    "ranks exchange",
                    frame.speed),
        "Use fewer ranks, or one");
  }
  return shift;
}

Stencil shift_derivative_of(const WaveProblem& problem, const Frame& frame) {
  Stencil derivative =
      shift_stencil_derivative(problem.wave.shift, frame.speed * sites_per_speed(problem));
  scale(derivative.weights, frame.share * sites_per_speed(problem));
  return derivative;
}

LinearMap linearized_step(const WaveProblem& problem, CoarseStepper& stepper,
                          const Parameters& parameters, ConstSpan before, Span after,
                          WaveMap::Derivative derivative) {
  const bool is_exact =
      problem.solver.jacobian == JacobianMethod::exact && stepper.is_linearization_exact();
  return is_exact || derivative >= WaveMap::Derivative::best
             ? stepper.linearize(parameters, before, after)
             : stepper.linearize_by_differences(parameters, before, after,
                                                CoarseStepper::Differences::forward);
}

ShiftBackMap::ShiftBackMap(const WaveProblem& problem, Parameters parameters, Frame frame,
                           ConstSpan state, Derivative derivative)
    : problem_(problem),
      parameters_(std::move(parameters)),
      frame_(std::move(frame)),
      linear_domain_(frame_.domain.of_perturbations()),
      shift_(shift_of(problem, frame_)),
      derivative_(derivative) {
  const Layout& layout = problem.layout();
  window_ = problem.step_window(frame_.domain, shift_.reach() + 1);
  state_.resize(window_.stepper->layout().size());
  advanced_.resize(state_.size());
  frame_.domain.extend(layout, layout.widened(state, widened_), window_.sites, state_);
  if (derivative == Derivative::none) {
    window_.stepper->advance_continued(parameters_, state_, advanced_);
  } else {
    linear_step();
  }
  require_finite_step();
}

void ShiftBackMap::require_finite_step() const {
  const Layout& layout = problem_.layout();
  if (std::isfinite(layout.ranks().max(max_norm(advanced_)))) return;
  Vector own(layout.size());
  image(own);
  problem_.require_finite(own, parameters_, window_, state_);
}

const LinearMap& ShiftBackMap::linear_step() const {
  if (linear_step_) return linear_step_;
  CoarseStepper& stepper = *window_.stepper;
  if (derivative_ == Derivative::for_many_products && problem_.can_assemble()) {
    assembled_ = std::make_shared<const AssembledStep>(
        problem_.assembled_step(parameters_, window_, state_, advanced_));
    return linear_step_ = assembled_->as_map(stepper.layout());
  }
  return linear_step_ =
             linearized_step(problem_, stepper, parameters_, state_, advanced_, derivative_);
}

void ShiftBackMap::shed_derivative() const {
  linear_step_ = nullptr;
  widened_ = Vector();
  extended_ = Vector();
  between_ = Vector();
}

void ShiftBackMap::image(Span out) const {
  shift_.apply(problem_.layout(), frame_.domain, window_.sites, advanced_, out);
}

void ShiftBackMap::speed_derivative(Span out) const {
  shift_derivative_of(problem_, frame_)
      .apply(problem_.layout(), frame_.domain, window_.sites, advanced_, out);
}

void ShiftBackMap::apply(ConstSpan in, Span out) const {
  const Layout& layout = problem_.layout();
  extended_.resize(state_.size());
  linear_domain_.extend(layout, layout.widened(in, widened_), window_.sites, extended_);
  apply_extended(extended_, out);
}

void ShiftBackMap::apply_extended(ConstSpan in, Span out) const {
  between_.resize(state_.size());
  linear_step()(in, between_);
  shift_.apply(problem_.layout(), linear_domain_, window_.sites, between_, out);
}

BandMatrix ShiftBackMap::pde_jacobian() const {
  const Timed timed(Activity::factoring);
  return problem_.probe_cache().jacobian(problem_, parameters_, frame_.domain, window_, state_,
                                         linear_step());
}

double ShiftBackMap::mismatch() const { return assembled_ ? assembled_->mismatch : 0; }

std::optional<BandMatrix> ShiftBackMap::matrix() const {
  const Layout& layout = problem_.layout();
  const auto step = assembled_ && problem_.can_factor_step()
                        ? frame_.domain.fold(layout, window_.sites, assembled_->matrix)
                        : problem_.probe_cache().step_matrix(problem_, parameters_, frame_.domain,
                                                             window_, state_);
  if (!step) return std::nullopt;
  const Timed timed(Activity::factoring);
  return product(shift_.matrix(layout, frame_.domain), *step);
}

}  // namespace shiftback

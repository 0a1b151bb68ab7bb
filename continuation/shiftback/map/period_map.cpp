#include <shiftback/map/period_map.hpp>

#include <fmt/format.h>

#include <utility>

namespace shiftback {
namespace {

constexpr double most_bytes_of_tape = 128e6;

double steps_in(const WaveProblem& problem, double period) {
  constexpr double most_steps = 1e9;
  constexpr Index fewest_steps = 8;
  const double steps = period / problem.stepper->duration();
  if (!(steps <= most_steps))
    throw ComputationError(
        fmt::format("the period {:.4g} takes {:.2g} coarse steps", period, steps));
  if (steps >= fewest_steps) return steps;
  throw ComputationError(
      fmt::format("the period {:.4g} has fewer than {} coarse steps", period, fewest_steps),
      how_to_shorten_steps(problem));
}

}  // namespace

PeriodMap::PeriodMap(const WaveProblem& problem, Parameters parameters, Frame frame,
                     ConstSpan state, Derivative derivative)
    : stepper_(problem, std::move(parameters), std::move(frame)),
      period_(stepper_.frame().period.value()),
      end_(steps_in(problem, period_)),
      derivative_(derivative),
      start_(state.begin(), state.end()),
      image_(state.size()),
      by_period_(state.size()) {
  Vector now = start_;
  for (Index step = 1; step <= end_.last(); ++step) {
    stepper_.advance(now);
    collect(step, now, image_);
    if (end_.contains(step))
      add_scaled(by_period_, end_.slopes[step - end_.first] / problem.stepper->duration(), now);
  }
  problem.layout().require_finite(image_);
}

void PeriodMap::collect(Index step, ConstSpan state, Span sum) const {
  if (end_.contains(step)) add_scaled(sum, end_.weights[step - end_.first], state);
}

/// The derivative by the speed needs the same steps, and so is taken on the way.
void PeriodMap::record() const {
  // A branch holds many maps at a time, and takes products with one.
  thread_local std::weak_ptr<Tape> latest;
  if (const auto other = std::exchange(latest, tape_).lock()) *other = {};

  const auto kept =
      std::min(end_.last(), static_cast<Index>(most_bytes_of_tape / stepper_.bytes_per_step()));
  const bool needs_speed = by_speed_.empty() && stepper_.frame().domain.has_margins();
  Tape tape{.state = start_};
  Vector state = start_;
  Vector change(state.size());
  Vector by_speed(state.size());
  for (Index step = 1; step <= (needs_speed ? end_.last() : kept); ++step) {
    LinearMap linear = stepper_.linearize(state, derivative_);
    if (needs_speed) {
      stepper_.carry(linear, change);
      stepper_.add_speed_derivative(change);
      collect(step, change, by_speed);
    }
    if (step <= kept) tape.steps.push_back(std::move(linear));
    if (step == kept) tape.state = state;
  }
  if (by_speed_.empty()) by_speed_ = std::move(by_speed);
  *tape_ = std::move(tape);
}

void PeriodMap::speed_derivative(Span out) const {
  if (by_speed_.empty()) record();
  std::ranges::copy(by_speed_, out.begin());
}

void PeriodMap::apply(ConstSpan in, Span out) const {
  if (tape_->state.empty()) record();
  Vector state = tape_->state;
  Vector change(in.begin(), in.end());
  std::ranges::fill(out, 0.0);
  for (Index step = 1; step <= end_.last(); ++step) {
    if (step <= std::ssize(tape_->steps)) {
      stepper_.carry(tape_->steps[step - 1], change);
    } else {
      stepper_.carry(stepper_.linearize(state, derivative_), change);
    }
    collect(step, change, out);
  }
}

Vector PeriodMap::response_to(FrameStepper other) const {
  if (tape_->state.empty()) record();
  Vector state = start_;
  Vector moved(state.size());
  Vector change(state.size());
  Vector response(state.size());
  for (Index step = 1; step <= end_.last(); ++step) {
    moved = state;
    other.advance(moved);
    if (step <= std::ssize(tape_->steps)) {
      stepper_.advance(state);
      stepper_.carry(tape_->steps[step - 1], change);
    } else {
      stepper_.carry(stepper_.linearize(state, derivative_), change);
    }
    add_scaled(moved, -1, state);
    add_scaled(change, 1, moved);
    collect(step, change, response);
  }
  return response;
}

std::string how_to_shorten_steps(const WaveProblem& problem) {
  return problem.stepper->is_linearization_exact()
             ? "Lower lattice.dt or coarse.steps, or leave the time step to the program"
             : "Shorten the stepper's duration";
}

std::unique_ptr<WaveMap> wave_map(const WaveProblem& problem, Parameters parameters, Frame frame,
                                  ConstSpan state) {
  if (frame.period)
    return std::make_unique<PeriodMap>(problem, std::move(parameters), std::move(frame), state);
  return std::make_unique<ShiftBackMap>(problem, std::move(parameters), std::move(frame), state);
}

}  // namespace shiftback

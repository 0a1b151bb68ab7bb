#include <shiftback/branch/arclength.hpp>

#include <shiftback/branch/segment.hpp>
#include <shiftback/error/error.hpp>

namespace shiftback {
namespace {

constexpr double smallest_step = 1e-7;

// A branch that needs many tiny steps in a row is creeping up on a singularity of the model.
constexpr double tiny_step = 1e-3;  // of the largest
constexpr int most_tiny_steps = 100;

/// The turn of the tangent over one step, in radians, that draws a smooth diagram.
constexpr double usual_turn = 0.12;

/// The last step stretches by up to this factor, rather than leave a sliver before the bound.
constexpr double stretch = 1.3;

/// Steps fall below this share of the largest near a singular point, which magnifies a tangent's
/// error.
constexpr double short_step = 0.1;

/// A bound may be a singular point, where the tangent is not defined. So short a last step needs
/// none.
constexpr double last_sliver = 1e-4;

/// If a prediction over this length needs no correction, its tangent needs none either.
constexpr double telling_step = 0.01;

}  // namespace

Arclength::Arclength(Corrector& corrector, CurvePoint start, Bounds bounds, double largest_step)
    : corrector_(corrector),
      bounds_(bounds),
      largest_step_(largest_step),
      step_(largest_step / 2),
      current_(std::move(start)) {}

Vector Arclength::predict(double distance) const {
  Vector point = current_.point;
  add_scaled(point, distance, current_.tangent);
  add_scaled(point, distance * distance / 2, curvature_);
  point.back() = std::clamp(point.back(), bounds_.min, bounds_.max);
  return point;
}

CurvePoint Arclength::with_tangent(Solution solution, bool lands) {
  const Vector chord = difference(solution.point, current_.point);
  if (lands && current_.length_of(chord) < last_sliver)
    return corrector_.with_direction(std::move(solution), current_.tangent);
  if (solution.newton_steps == 0 && step_ > telling_step) {
    Vector predicted = current_.tangent;
    add_scaled(predicted, step_, curvature_);
    return corrector_.with_direction(std::move(solution), predicted);
  }
  const bool needs_care = step_ < short_step * largest_step_ ||
                          (lands && std::abs(current_.heading()) < Corrector::near_turn);
  return corrector_.with_tangent(
      std::move(solution), current_.normal(),
      needs_care ? Corrector::fine_tolerance : Corrector::rough_tolerance);
}

CurvePoint Arclength::attempt() {
  const double heading = current_.tangent.back();
  const double bound = heading > 0 ? bounds_.max : bounds_.min;
  const double to_bound = (bound - current_.parameter()) / heading;
  const bool lands = to_bound > 0 && to_bound <= stretch * step_;
  if (lands) step_ = to_bound;

  Vector guess = predict(step_);
  if (lands) guess.back() = bound;
  Solution solution = lands ? corrector_.at_parameter(std::move(guess), step_)
                            : corrector_.beyond(current_, std::move(guess));
  CurvePoint next = with_tangent(std::move(solution), lands);
  if (!lands) next = corrector_.sharpened(std::move(next));
  const Segment segment(corrector_, current_, next);
  if (!lands || next.length_of(difference(next.point, current_.point)) >= last_sliver)
    segment.require_smooth();
  // With the parameter held, Newton's method is free to run along the branch, and past its folds.
  if (segment.length() > std::max(2 * step_, last_sliver))
    throw ComputationError("the branch turns too sharply to be followed");
  return next;
}

void Arclength::step(const std::function<void(const CurvePoint&)>& inspect) {
  tiny_steps_ = step_ < tiny_step * largest_step_ ? tiny_steps_ + 1 : 0;
  if (tiny_steps_ > most_tiny_steps) throw ComputationError("only tiny steps succeed");
  current_.evaluation->shed_jacobian();
  CurvePoint next;
  for (bool found = false; !found;) {
    try {
      next = attempt();
      inspect(next);
      found = true;
    } catch (const ComputationError&) {
      corrector_.centre_on(current_);
      step_ /= 3;
      if (step_ < smallest_step) throw;
    }
  }

  // The weights differ between the two points, so the old tangent is measured anew.
  Vector before = current_.tangent;
  scale(before, 1 / next.length_of(before));
  curvature_ = difference(next.tangent, before);
  scale(curvature_, -1 / next.distance_to(current_.point));

  const double turn = next.angle_between(before, next.tangent);
  const double most_growth = next.newton_steps <= 4 ? 1.6 : 0.8;
  step_ = std::min(step_ * std::clamp(usual_turn / turn, 0.5, most_growth), largest_step_);
  current_ = std::move(next);
}

}  // namespace shiftback

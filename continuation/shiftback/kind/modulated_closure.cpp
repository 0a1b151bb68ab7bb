#include <shiftback/kind/modulated_closure.hpp>

#include <shiftback/kind/wave_kind.hpp>
#include <shiftback/map/oscillation.hpp>
#include <shiftback/map/period_map.hpp>
#include <shiftback/problem/scales.hpp>
#include <shiftback/solver/borders.hpp>

#include <cmath>

namespace shiftback {

Vector change_of_shape(const WaveProblem& problem, const Parameters& parameters, const Frame& frame,
                       ConstSpan state, bool translates, double time) {
  // On a ring, a steady train is periodic in any frame but its own.
  constexpr double least_share_of_shape = 1e-3;
  const Layout& layout = problem.layout();
  const Space space = layout.space();
  const Vector weights = reciprocals(field_scales(problem, state));
  // Each pass brings the frame nearer to the speed that the wave has at this instant.
  constexpr int passes = 3;
  Frame own = frame;
  Vector change(layout.size());
  Vector slope(layout.size());
  double whole = 0;
  for (int pass = 0; pass < (translates ? passes : 1); ++pass) {
    const ShiftBackMap step(problem, parameters, own, state, WaveMap::Derivative::none);
    step.image(change);
    add_scaled(change, -1, state);
    scale_fields(layout, change, weights);
    whole = std::max(whole, space.max_norm(change) / step.duration());
    if (!translates) break;
    step.speed_derivative(slope);
    scale_fields(layout, slope, weights);
    const double excess = space.dot(slope, change) / space.dot(slope, slope);
    add_scaled(change, -excess, slope);
    own.speed -= excess;
  }
  scale(change, 1 / problem.stepper->duration());
  if (space.max_norm(change) > std::max(trace_of_oscillation / time, least_share_of_shape * whole))
    return change;
  throw Collapse("the oscillation has died out, and left a wave that is steady in its frame");
}

Vector ModulatedClosure::extras_of(const Wave& wave) {
  Vector extras = in_space_->extras_of(wave);
  // The neighbour of a special point may be the steady wave that this one was born from.
  extras.push_back(wave.modulation ? wave.modulation->period : reference_period_);
  return extras;
}

Vector ModulatedClosure::weights(const WaveVariables& at) {
  Vector weights = in_space_->weights(without_period(at));
  weights.push_back(std::pow(at.extras.back(), -2));
  return weights;
}

void ModulatedClosure::set_reference(const WaveVariables& at) {
  in_space_->set_reference(without_period(at));
  const Space space = layout().space();
  row_ = change_of_shape(problem_at(at), at.parameters, frame(at), at.state, at.extras.size() > 1,
                         at.extras.back());
  // The value becomes the largest relative change of a field that a delay makes.
  scale(row_, space.max_norm(row_) / space.dot(row_, row_));
  scale_fields(layout(), row_, reciprocals(field_scales(problem(), at.state)));
  offset_ = space.dot(row_, at.state);
  reference_period_ = at.extras.back();
}

/// A wild step of Newton's method must not ask for an endless simulation.
std::optional<double> ModulatedClosure::period(const WaveVariables& at) {
  constexpr double largest_factor = 3;
  const double period = at.extras.back();
  if (!(period < largest_factor * reference_period_ && period > reference_period_ / largest_factor))
    throw ComputationError("the period runs away");
  return period;
}

Vector ModulatedClosure::conditions(const WaveVariables& at) {
  Vector values = in_space_->conditions(without_period(at));
  values.push_back(layout().space().dot(row_, at.state) - offset_);
  return values;
}

std::vector<Border> ModulatedClosure::borders(const WaveVariables& at, const WaveMap& map) {
  const std::vector<Border> inner = in_space_->borders(without_period(at), map);
  // The derivative of (U - image) / period.
  const double period = map.duration();
  Border border{Vector(layout().size()), row_};
  map.image(border.column);
  add_scaled(border.column, -1, at.state);
  add_scaled(border.column, -period, dynamic_cast<const PeriodMap&>(map).period_derivative());
  scale(border.column, 1 / (period * period));
  border.column.resize(border.column.size() + inner.size());
  border.row.resize(border.column.size() + 1);
  return nested(inner, {std::move(border)});
}

void ModulatedClosure::describe(const WaveVariables& at, Wave& wave) {
  in_space_->describe(without_period(at), wave);
  Frame own = frame(at);
  own.period = at.extras.back();
  wave.modulation = {at.extras.back(),
                     wave.residual ? oscillation_of(problem_at(at), wave, own) : nullptr};
}

}  // namespace shiftback

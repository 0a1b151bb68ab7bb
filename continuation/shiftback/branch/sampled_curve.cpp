#include <shiftback/branch/sampled_curve.hpp>

#include <shiftback/kind/mean_wave.hpp>
#include <shiftback/kind/speed_estimate.hpp>
#include <shiftback/kind/wave_kind.hpp>
#include <shiftback/map/shift.hpp>
#include <shiftback/problem/scales.hpp>

namespace shiftback {

namespace {

/// A steady state may pass through zero, where its own size is no measure.
Vector scales_near(const WaveProblem& problem, const BranchPoint& point) {
  return problem.wave.has_far_field() ? field_scales(problem, point.wave.state)
                                      : field_scales(problem, point.wave.state, 1);
}

/// Noise moves a wave at random. A secant would carry that move on, as if the wave were changing.
void align(const WaveProblem& problem, Vector& state, ConstSpan reference) {
  const Layout& layout = problem.layout();
  const PhaseCondition phase(layout, reference, field_scales(problem, reference));
  const Vector moved = state;
  shift_stencil(ShiftMethod::high_order, displacement(problem, phase, moved) / layout.grid.dx)
      .apply(layout, free_ends(problem), layout.window(), moved, state);
}

}  // namespace

Vector SampledCurve::place_of(const BranchPoint& point) const {
  Vector place = point.wave.state;
  place.insert(place.end(), {point.wave.speed, value_of(point)});
  return place;
}

Vector SampledCurve::weighted(const BranchPoint& near, ConstSpan change) const {
  const Layout& layout = problem_.layout();
  Vector weights = scales_near(problem_, near);
  for (double& weight : weights) weight = 1 / (weight * weight * layout.size());
  Vector row(change.begin(), change.end());
  scale_fields(layout, row, weights);
  row[layout.size()] /= std::pow(std::max(std::abs(near.wave.speed), problem_.scales().speed()), 2);
  row.back() /= std::pow(parameter_.scale_at(value_of(near)), 2);
  return row;
}

double SampledCurve::length_of(const BranchPoint& near, ConstSpan change) const {
  return std::sqrt(dot(weighted(near, change), change));
}

double SampledCurve::angle_between(const BranchPoint& near, ConstSpan first,
                                   ConstSpan second) const {
  const double lengths = length_of(near, first) * length_of(near, second);
  return std::acos(std::clamp(dot(weighted(near, first), second) / lengths, -1.0, 1.0));
}

double SampledCurve::largest_change(const BranchPoint& near, ConstSpan change) const {
  // Of the largest of many differences between two points.
  constexpr double standard_errors = 6;
  const Vector scales = scales_near(problem_, near);
  double largest = 0;
  for (Index f = 0; f < std::ssize(scales); ++f) {
    const double noise = standard_errors * near.wave.sampling.value().field_errors[f];
    largest = std::max(largest, (max_norm(problem_.layout().field(change, f)) - noise) / scales[f]);
  }
  return largest;
}

double SampledCurve::noise_of(const BranchPoint& point) const {
  // Most sites have less than the largest error of their field.
  constexpr double typical_share = 0.3;
  const Layout& layout = problem_.layout();
  const Sampling& sampling = point.wave.sampling.value();
  Vector errors = sampling.field_errors;

  scale(errors, typical_share);
  errors = layout.uniform(errors);
  errors.insert(errors.end(), {sampling.speed_error, point.error.value_or(0)});
  return length_of(point, errors);
}

/// Of the state alone, relative to its scales.
Vector SampledCurve::beyond_noise(const BranchPoint& near, ConstSpan change) const {
  constexpr double standard_errors = 2;
  const Layout& layout = problem_.layout();
  const Vector scales = scales_near(problem_, near);
  Vector excess(change.begin(), change.begin() + layout.size());
  for (Index f = 0; f < layout.field_count(); ++f) {
    const double noise = standard_errors * near.wave.sampling.value().field_errors[f];
    for (double& entry : layout.writable_field(excess, f))
      entry = (entry - std::clamp(entry, -noise, noise)) / scales[f];
  }
  return excess;
}

double SampledCurve::angle_of_states(const BranchPoint& near, ConstSpan first,
                                     ConstSpan second) const {
  // Less may be the lattice's imprint on a wave that has moved by a part of a site.
  constexpr double least_change = 0.01;
  if (std::min(largest_change(near, first), largest_change(near, second)) < least_change) return 0;
  const Vector a = beyond_noise(near, first);
  const Vector b = beyond_noise(near, second);
  return std::acos(std::clamp(dot(a, b) / (norm(a) * norm(b)), -1.0, 1.0));
}

/// Steps are too long to feel a fold coming, so the plane must meet the branch beyond one anyway.
/// For that the state counts by its largest change, however few sites have it. What may be noise
/// does not count, nor does the speed, which is the noisiest of all.
Vector SampledCurve::normal_to(const BranchPoint& near, ConstSpan direction) const {
  Vector normal = beyond_noise(near, direction);
  const double largest = largest_change(near, direction);
  scale(normal, largest > 0 ? largest * max_norm(normal) / dot(normal, normal) : 0);
  scale_fields(problem_.layout(), normal, reciprocals(scales_near(problem_, near)));
  normal.push_back(weighted(near, direction).back());
  return normal;
}

BranchPoint SampledCurve::across(const BranchPoint& near, ConstSpan guess, ConstSpan direction,
                                 int multiple) const {
  const Index size = problem_.layout().size();
  Wave start = near.wave;
  start.state.assign(guess.begin(), guess.begin() + size);
  start.speed = guess[size];
  start.orientation.reset();  // the wave may have come to move the other way
  start.set(parameter_.name, guess.back());
  std::optional<Plane> plane;
  if (!guide_near(problem_, start)) {
    start.state = near.wave.state;  // a prediction would only double its noise
  } else if (!direction.empty()) {
    plane = {parameter_, normal_to(near, direction), bounds_.min, bounds_.max};
  }
  Budget budget = Budget::for_point_of_branch(problem_);
  budget.calls *= multiple;
  auto [wave, error] = mean_wave(problem_, start, plane, budget, observer_);
  kind_of(problem_).check_state(problem_, wave.state);
  if (problem_.wave.has_far_field() && is_resolved(problem_, wave))
    align(problem_, wave.state, near.wave.state);
  kind_of(problem_).vouch_for(problem_, wave, false, no_observer());
  return {.wave = std::move(wave), .error = error};
}

}  // namespace shiftback

#include <shiftback/branch/sampled_curve.hpp>

#include <shiftback/kind/sampled_wave.hpp>
#include <shiftback/problem/scales.hpp>

namespace shiftback {

Vector SampledCurve::place_of(const BranchPoint& point) const {
  Vector place = point.wave.state;
  place.insert(place.end(), {point.wave.speed, value_of(point)});
  return place;
}

Vector SampledCurve::weighted(const BranchPoint& near, ConstSpan change) const {
  const Layout& layout = problem_.layout();
  Vector weights =
      field_scales(problem_, near.wave.state, problem_.wave.has_far_field() ? 0.05 : 1);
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

BranchPoint SampledCurve::across(const BranchPoint& near, ConstSpan guess, ConstSpan direction,
                                 int multiple) const {
  const Index size = problem_.layout().size();
  Wave start = near.wave;
  start.state.assign(guess.begin(), guess.begin() + size);
  start.speed = guess[size];
  start.set(parameter_.name, guess.back());
  std::optional<Plane> plane;
  if (!guide_near(problem_, start)) {
    start.state = near.wave.state;  // a prediction would only double its noise
  } else if (!direction.empty()) {
    plane = {parameter_, weighted(near, direction), bounds_.min, bounds_.max};
    scale(plane->normal, 1 / length_of(near, direction));
  }
  Budget budget = Budget::for_point_of_branch(problem_);
  budget.calls *= multiple;
  auto [wave, error] = mean_wave(problem_, start, plane, budget, observer_);
  kind_of(problem_).check_state(problem_, wave.state);
  kind_of(problem_).vouch_for(problem_, wave, false, no_observer());
  return {.wave = std::move(wave), .error = error};
}

}  // namespace shiftback

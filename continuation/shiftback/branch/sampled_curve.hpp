#pragma once

#include <shiftback/branch/options.hpp>
#include <shiftback/equations/varied.hpp>
#include <shiftback/problem/problem.hpp>
#include <shiftback/result/observer.hpp>

namespace shiftback {

inline Vector between(Vector from, ConstSpan to, double share) {
  add_scaled(from, share, difference(to, from));
  return from;
}

/// The mean waves of a random stepper as a parameter varies. A place is a state, followed by the
/// speed and the parameter. Whatever takes a point `near` takes the scales and the rest from that.
class SampledCurve {
 public:
  /// The problem must outlive it.
  SampledCurve(const WaveProblem& problem, Varied parameter, Bounds bounds, Observer& observer)
      : problem_(problem), parameter_(std::move(parameter)), bounds_(bounds), observer_(observer) {}

  double value_of(const BranchPoint& point) const { return point.wave.parameters[parameter_.name]; }
  Vector place_of(const BranchPoint& point) const;

  /// As the arclength of any branch measures them.
  double length_of(const BranchPoint& near, ConstSpan change) const;
  double angle_between(const BranchPoint& near, ConstSpan first, ConstSpan second) const;

  /// The largest change of a field, relative to its scale and beyond the noise of the point.
  double largest_change(const BranchPoint& near, ConstSpan change) const;

  /// Between two changes of the state, as far as they stand out from that noise; else zero.
  double angle_of_states(const BranchPoint& near, ConstSpan first, ConstSpan second) const;

  /// About the length of a point's error.
  double noise_of(const BranchPoint& point) const;

  /// The point at the parameter of a guess. This and the next throw ComputationError if there is
  /// none.
  BranchPoint at_parameter(const BranchPoint& near, ConstSpan guess) const {
    return across(near, guess, {});
  }

  /// The point in the plane through a guess that is normal to a direction, with a multiple of the
  /// usual calls. Without a direction or a guide, it is the one at the parameter.
  BranchPoint across(const BranchPoint& near, ConstSpan guess, ConstSpan direction,
                     int multiple = 1) const;

 private:
  Vector weighted(const BranchPoint& near, ConstSpan change) const;
  Vector beyond_noise(const BranchPoint& near, ConstSpan change) const;
  Vector normal_to(const BranchPoint& near, ConstSpan direction) const;

  const WaveProblem& problem_;
  Varied parameter_;
  Bounds bounds_;
  Observer& observer_;
};

}  // namespace shiftback

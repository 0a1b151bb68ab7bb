#pragma once

#include <shiftback/result/stability.hpp>
#include <shiftback/stability/field_groups.hpp>
#include <shiftback/stability/spatial_roots.hpp>

namespace shiftback {

/// The spectrum of a uniform state in a moving frame, from the stepper's dispersion relation.
class FarField {
 public:
  FarField(const WaveProblem& problem, const Parameters& parameters, ConstSpan values, double speed,
           const FieldGroup& fields);

  /// The largest real part of the essential spectrum, for perturbations exp(weight x) v.
  double edge(double weight) const;

  /// The weight that moves that edge farthest to the left, as the approximate PDE has it.
  double best_weight() const;

  /// The same for the stepper itself, from a weight nearby.
  double polished_weight(double weight) const;

  /// Any weighted edge is a bound on it. The search ends at once if a branch point lies right of
  /// `enough`, which should be just short of that bound.
  double absolute_edge(double enough = HUGE_VAL) const;

  std::vector<Complex> essential_spectrum() const;
  std::vector<Complex> absolute_spectrum() const;

  /// The rate per length at which a weighted eigenfunction of this eigenvalue dies away into this
  /// state. It is not positive within the weighted essential spectrum.
  double decay(Complex rate, double weight) const;

 private:
  std::vector<Complex> rates(Complex nu) const;
  Complex polished(SpatialRoots::Closing closing, double split) const;

  /// Zero, and then `count` in geometric steps up to the shortest wave on the lattice.
  Vector wave_numbers(int count) const;

  Grid grid_;
  Index field_count_;
  double speed_;
  Dispersion dispersion_;
  SpatialRoots pde_;
};

}  // namespace shiftback

#pragma once

#include <map>
#include <shiftback/result/observer.hpp>
#include <shiftback/stability/field_groups.hpp>
#include <shiftback/stability/highest_growth.hpp>
#include <shiftback/stability/spatial_roots.hpp>

namespace shiftback {

/// The spectrum of a uniform state in a moving frame, from the stepper's dispersion relation.
class FarField {
 public:
  FarField(const WaveProblem& problem, const Parameters& parameters, ConstSpan values, double speed,
           Observer& observer = no_observer());

  const FieldGroup& fields() const { return fields_; }

  /// Of some of its fields, in rising order.
  FarField of_fields(const FieldGroup& fields) const;

  /// Of each set of fields that all act on each other here. Their essential spectra make up the
  /// whole.
  std::vector<FarField> blocks() const;

  /// Whether some of its fields act directly on others.
  bool couples(const FieldGroup& from, const FieldGroup& to) const {
    return dispersion_.couples(from, to);
  }

  /// The largest real part of the essential spectrum, for perturbations exp(weight x) v.
  double edge(double weight) const;

  /// The weight that moves the edge of all of them farthest to the left, as the approximate PDE has
  /// it.
  static double best_weight(std::span<const FarField> fields);
  double best_weight() const { return best_weight({this, 1}); }

  /// Whether the edge in this weight is a real branch point, and so part of the absolute spectrum.
  bool has_branch_point_at(double weight) const;

  /// Any weighted edge is a bound on it. The search ends at once if a branch point lies right of
  /// `enough`, which should be just short of that bound.
  double absolute_edge(double enough = HUGE_VAL) const;

  std::vector<Complex> essential_spectrum() const;
  std::vector<Complex> absolute_spectrum() const;

  /// The rate per length at which a weighted eigenfunction of this eigenvalue dies away into this
  /// state. It is not positive within the weighted essential spectrum.
  double decay(Complex rate, double weight) const;

 private:
  using Closings = std::function<std::vector<SpatialRoots::Closing>(double split)>;

  bool is_large() const;
  int points_to_draw() const;

  /// One per field. The rest are the populations' own, farther to the left.
  std::vector<Complex> rates(Complex nu) const;
  Summit summit_of_pde(double weight) const;
  Closings closings(double largest = HUGE_VAL) const;
  Complex polished(SpatialRoots::Closing closing, double split) const;

  /// Zero, and then `count` in geometric steps up to the shortest wave on the lattice.
  Vector wave_numbers(int count) const;

  Grid grid_;
  FieldGroup fields_;
  double speed_;
  double typical_rate_;
  Dispersion dispersion_;
  SpatialRoots pde_;
  Observer* observer_;
  mutable std::map<double, double> edges_;  ///< by the weight
};

}  // namespace shiftback

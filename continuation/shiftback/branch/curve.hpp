#pragma once

#include <shiftback/algebra/kernels.hpp>
#include <shiftback/solver/system.hpp>

namespace shiftback {

/// A system whose solutions are to be followed.
class Curve : public System {
 public:
  /// Makes a solution the origin of the next step, and returns the weights of the squares of the
  /// unknowns in the arclength, such that 1 is a change of the whole solution. The parameter's
  /// weight is not among them. Throws ComputationError if the solution is of no use.
  virtual Vector centre_on(const Solution& solution) = 0;
};

/// A solution with the direction in which its curve goes on.
struct CurvePoint : Solution {
  Vector tangent;  ///< of length 1
  Vector weights;  ///< of the arclength here, the parameter's included
  Space space;

  double inner_product(ConstSpan a, ConstSpan b) const {
    const Index count = std::ssize(space.share(weights));
    return space.ranks().sum(kernels::weighted_dot(weights.data(), a.data(), b.data(), count));
  }

  double length_of(ConstSpan a) const { return std::sqrt(inner_product(a, a)); }

  /// In their order, by Gram and Schmidt. One that has less than `least_share` outside the earlier
  /// ones is dropped.
  void make_orthonormal(std::vector<Vector>& directions, double least_share = 0) const {
    std::vector<Vector> kept;
    for (Vector& direction : directions) {
      scale(direction, 1 / length_of(direction));
      for (const Vector& known : kept)
        add_scaled(direction, -inner_product(known, direction), known);
      const double share = length_of(direction);
      if (share < least_share) continue;
      scale(direction, 1 / share);
      kept.push_back(std::move(direction));
    }
    directions = std::move(kept);
  }

  double angle_between(ConstSpan a, ConstSpan b) const {
    return std::acos(std::min(inner_product(a, b) / (length_of(a) * length_of(b)), 1.0));
  }

  /// The parameter's share of the tangent, from -1 to 1.
  double heading() const { return tangent.back() * std::sqrt(weights.back()); }

  /// How far along the tangent another point lies.
  double distance_to(ConstSpan other) const {
    return inner_product(tangent, difference(other, point));
  }

  /// The rate at which that distance grows along a direction.
  Vector normal() const {
    Vector row = tangent;
    for (std::size_t i = 0; i < row.size(); ++i) row[i] *= weights[i];
    return row;
  }
};

}  // namespace shiftback

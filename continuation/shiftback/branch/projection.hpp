#pragma once

#include <shiftback/branch/surface.hpp>

#include <array>

namespace shiftback {

/// The derivative of the two parameters by the two coordinates of the surface, in their scales.
class Projection {
 public:
  Projection(Surface& surface, const CurvePoint& at, double tolerance)
      : at_(at), tangents_(surface.tangents(*at.evaluation, tolerance)) {}

  double determinant() const { return cross(part_of(tangents_[0]), part_of(tangents_[1])); }

  /// At a fold: the change of the wave that moves neither parameter, of length 1.
  Vector null_vector() const {
    Vector direction(at_.point.size());
    for (const std::size_t k : {0, 1}) add_scaled(direction, kernel()[k], tangents_[k]);
    return direction;
  }

  /// The part of a change of the parameters that crosses the curve of folds. Its sign turns with
  /// that of the null vector.
  double crossing_part(ConstSpan change) const {
    const Complex part = part_of(change);
    return kernel()[0] * cross(part, part_of(tangents_[1])) -
           kernel()[1] * cross(part, part_of(tangents_[0]));
  }

 private:
  static double cross(Complex a, Complex b) { return (std::conj(a) * b).imag(); }

  Complex part_of(ConstSpan change) const {
    return {change.end()[-2] * std::sqrt(at_.weights.end()[-2]),
            change.back() * std::sqrt(at_.weights.back())};
  }

  std::array<double, 2> kernel() const {
    const std::array parts{part_of(tangents_[0]), part_of(tangents_[1])};
    const Complex along = std::conj(std::abs(parts[0]) > std::abs(parts[1]) ? parts[0] : parts[1]);
    const std::array entries{(along * parts[1]).real(), -(along * parts[0]).real()};
    const double length = std::hypot(entries[0], entries[1]);
    return {entries[0] / length, entries[1] / length};
  }

  const CurvePoint& at_;
  std::vector<Vector> tangents_;
};

}  // namespace shiftback

#pragma once

#include <shiftback/branch/curve.hpp>
#include <shiftback/solver/linear_solver.hpp>

namespace shiftback {

/// The waves over two parameters, near one of them. A point is that of the wave equations, and ends
/// in the two parameters.
///
/// Where two branches cross, the surface is not smooth. It is then unfolded: a force along a column
/// is one more unknown, and one more dimension.
class Surface {
 public:
  explicit Surface(Observer& observer) : solver_(observer) {}

  /// The coordinates become the components along these directions, made orthonormal.
  void set_coordinates(std::vector<Vector> directions, const CurvePoint& metric);

  /// Rows that measure a move along it.
  const std::vector<Vector>& coordinates() const { return coordinates_; }

  void unfold_by(Vector column) { unfolding_ = std::move(column); }
  const Vector& unfolding() const { return unfolding_; }

  struct Tangent {
    Vector direction;
    double force = 0;  ///< its change
  };

  /// Along it, this coordinate grows by 1 and the others stay.
  Tangent tangent(const Evaluation& waves, std::size_t coordinate, double tolerance);

  /// The directions of all.
  std::vector<Vector> tangents(const Evaluation& waves, double tolerance);

  /// The change at fixed coordinates that changes the rows of the waves by this much.
  Vector response(const Evaluation& waves, Vector rows, double tolerance);

 private:
  std::vector<Border> borders_at(const Evaluation& waves) const;

  LinearSolver solver_;
  std::vector<Vector> coordinates_;
  Vector unfolding_;
};

}  // namespace shiftback

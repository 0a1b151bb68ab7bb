#pragma once

#include <shiftback/branch/follow.hpp>
#include <shiftback/branch/surface.hpp>
#include <shiftback/equations/wave_equations.hpp>

namespace shiftback {

/// Functions on the surface of waves that vanish at one type of special point. Two of them come
/// with one more unknown, the extra.
class TrackedTest {
 public:
  virtual ~TrackedTest() = default;

  /// Where the curve starts; none if there is only one function.
  virtual std::optional<double> first_extra() const { return std::nullopt; }

  /// That of the solves for the surface's tangents.
  virtual double tolerance() const { return 1e-10; }

  /// Sets the surface up at the first point, which has its evaluation and its weights. `chord` runs
  /// along the branch on which it was found.
  virtual void begin(const CurvePoint& at, Vector chord);

  /// The same for the next step. Returns the weight of the extra in the arclength.
  virtual double centre_on(const CurvePoint& at, double extra);

  /// `waves` is the evaluation at the point, if there is one already.
  virtual Vector values(ConstSpan point, double extra, const Evaluation* waves) = 0;

  /// Their derivatives by the extra, where they have the values `here`.
  virtual Vector by_extra(ConstSpan /*point*/, double /*extra*/, const Vector& here) {
    return Vector(here.size());
  }

  /// Adds what the extra means. Throws ComputationError if it shows the point to be none of this
  /// type.
  virtual void describe(double /*extra*/, BranchPoint& /*point*/) const {}

  /// As TrackedCurve::indicators, for one type; none if the curve has no such points. `at` lies on
  /// the surface, and has its evaluation and its weights.
  virtual std::optional<double> indicator(PointType type, const CurvePoint& at, BranchPoint& point);

  Surface& surface() { return surface_; }

 protected:
  TrackedTest(WaveEquations& equations, Observer& observer)
      : equations_(equations), surface_(observer) {}
  WaveEquations& equations() const { return equations_; }

 private:
  WaveEquations& equations_;
  Surface surface_;
};

/// For the type of the departure's point. `here` is a point of its curve, and `earlier` any test
/// that has followed that on another mesh.
std::unique_ptr<TrackedTest> tracked_test(WaveEquations& equations, const Departure& from,
                                          const BranchPoint& here, const TrackedTest* earlier,
                                          Observer& observer);

}  // namespace shiftback

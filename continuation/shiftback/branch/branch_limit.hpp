#pragma once

#include <shiftback/branch/detector.hpp>
#include <shiftback/branch/events.hpp>
#include <shiftback/branch/wave_curve.hpp>
#include <shiftback/mesh/limit.hpp>

namespace shiftback {

/// Takes the points of a branch to the continuum limit, if the problem has an accuracy. If it has a
/// dx instead, those of a branch in the length get that dx, to within the share of one site.
class BranchLimit {
 public:
  BranchLimit(std::optional<StabilityOptions> stability, Observer& observer)
      : stability_(stability), observer_(observer) {}

  /// `place` is where `point` lies on the curve, with a tangent that may be rough. The point of an
  /// event keeps the entry that is `held`, counted from the end. Returns the reasons to doubt the
  /// result; a point that finer meshes lack keeps the values of its own.
  std::vector<Warning> extrapolate(WaveCurve& curve, const CurvePoint& place, BranchPoint& point,
                                   std::optional<Index> held);

  /// As MeshErrors::lattice, if the mesh puts a point that keeps no parameter on the wrong side of
  /// an event of the parameter, such as a bound. Otherwise zero.
  double error_beside(WaveCurve& curve, const AnalysedPoint& special,
                      const std::vector<Event>& events) const;

  /// As MeshErrors::lattice, the largest of the points of a step at which eigenvalues cross. Once
  /// the step is recorded, a finer mesh would come too late: more may cross within the error of the
  /// first.
  double error_among(WaveCurve& curve, const std::vector<AnalysedPoint>& found) const;

  MeshErrors errors_of(const Mesh& mesh) const;

 private:
  std::vector<Warning> extrapolate_stability(const WaveCurve& curve, BranchPoint& point);

  std::optional<StabilityOptions> stability_;
  Observer& observer_;
  ContinuumLimit limit_;
  std::optional<Mesh>
      mesh_of_crossing_;  ///< on which the latest was recorded, so that its error is known
  std::optional<double>
      nearest_rate_;              ///< the real part that was nearest to zero at the latest point
  double error_of_crossing_ = 0;  ///< as MeshErrors::lattice
};

}  // namespace shiftback

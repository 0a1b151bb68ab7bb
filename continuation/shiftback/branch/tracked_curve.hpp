#pragma once

#include <shiftback/branch/tracked_test.hpp>
#include <shiftback/branch/wave_curve.hpp>

#include <map>

namespace shiftback {

/// The special points of one type that a problem has in two parameters. A point is that of the wave
/// equations with the solved parameter, then any extra unknown of the test, and last the varied
/// parameter.
///
/// The waves form a surface, on which test functions vanish along the curve. Their derivatives are
/// taken by differences along the tangents of the surface, and as zero across it. That needs no
/// transpose and no second derivative, and Newton's method still converges fast, since each step
/// brings it back to the surface.
class TrackedCurve : public WaveCurve {
 public:
  /// `here` is a point of the curve. The departure must outlive it, and may have another mesh.
  TrackedCurve(const WaveProblem& problem, const Departure& from, const BranchPoint& here,
               const Varied& varied, Observer& observer, const TrackedTest* earlier = nullptr);

  /// Where the solved parameter lies in a point, counted from the end.
  Index solved_entry() const { return has_extra() ? 3 : 2; }

  std::shared_ptr<const Evaluation> evaluate(ConstSpan point) override;
  /// The tests have differences in them.
  double least_tolerance() const override { return tolerance(); }
  Vector centre_on(const Solution& solution) override;
  Vector point_of(const Wave& wave) override;
  BranchPoint describe(const Solution& solution) override;
  double validity(ConstSpan point) override { return WaveCurve::validity(on_surface(point)); }
  bool is_plain_branch() const override { return false; }
  std::unique_ptr<WaveCurve> on(const WaveProblem& other, BranchPoint& here) const override;

  /// Functions along the curve, each of which changes its sign at a point of its type: all, or that
  /// of one type. A Hopf point gets its criticality on the way.
  std::map<PointType, double> indicators(const CurvePoint& place, BranchPoint& point,
                                         std::optional<PointType> only = {});

  /// The Bogdanov-Takens point at which a curve of Hopf points ends, if that is just ahead. It is
  /// sought once the frequency is small, or the steps have stalled.
  std::optional<CurvePoint> end_ahead(const CurvePoint& place, bool is_stalled);

  PointType tracked_type() const { return from_.point.type; }

  /// The part of a tangent that moves the two parameters, in their scales.
  Complex heading_in_plane(const CurvePoint& place) const;

 private:
  class At;

  bool has_extra() const { return test_->first_extra().has_value(); }
  double extra_of(ConstSpan point) const { return has_extra() ? point[point.size() - 2] : 0; }

  /// Without the extra.
  Vector on_surface(ConstSpan point) const;
  CurvePoint place_on_surface(const CurvePoint& place) const;

  /// Centres the wave equations on a point of the surface, and gives it its weights.
  CurvePoint centred(Solution on_surface);

  const Departure& from_;
  Observer& observer_;
  double solved_scale_;
  double latest_solved_;
  double latest_varied_;
  std::unique_ptr<TrackedTest> test_;
};

}  // namespace shiftback

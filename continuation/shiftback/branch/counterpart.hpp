#pragma once

#include <shiftback/branch/corrector.hpp>
#include <shiftback/branch/detector.hpp>
#include <shiftback/branch/wave_curve.hpp>
#include <shiftback/mesh/move.hpp>

#include <memory>

namespace shiftback {

/// A curve on another mesh, near one of its points. The methods throw ComputationError if they
/// find nothing there.
///
/// An entry of the point that is `held`, counted from the end, keeps its value. Without one, the
/// point is sought across the curve, since near a fold another mesh may have none at its parameter.
class Counterpart {
 public:
  /// `place` and `point` are the same one of `curve`.
  Counterpart(const WaveCurve& curve, const CurvePoint& place, const BranchPoint& point,
              const Move& move, const std::optional<StabilityOptions>& stability,
              Observer& observer);

  /// The point itself, with its tangent and signs.
  AnalysedPoint same_point(std::optional<Index> held);

  /// The same without those. A special point is located anew, unless an entry is held.
  BranchPoint located(std::optional<Index> held);

  /// The end of a curve of Hopf points, which is just ahead.
  BranchPoint end_ahead();

  /// Whether the closure is still the right one there.
  bool holds_at(const AnalysedPoint& point) { return curve_->validity(point.place.point) >= 0; }

 private:
  Solution across(double distance);
  Solution same_solution(std::optional<Index> held);
  Solution holding(Index entry);
  AnalysedPoint beside(double distance);
  std::optional<BranchPoint> special_between(const AnalysedPoint& from, const AnalysedPoint& to);

  WaveProblem problem_;
  BranchPoint moved_;
  std::unique_ptr<WaveCurve> curve_;
  Corrector corrector_;
  StabilityAnalysis analysis_;
  BifurcationDetector detector_;
  CurvePoint guess_;
  std::vector<Complex>
      critical_function_;  ///< of a point at which a simple eigenvalue crosses the axis
};

/// The entry to hold of a regular point: its parameter, unless another mesh may move it by much of
/// its distance from a fold. The curvature may be empty.
std::optional<Index> held_in(const CurvePoint& place, ConstSpan curvature);

/// Whether two versions of one point agree in all that shows a special point.
bool have_same_signs(const AnalysedPoint& a, const AnalysedPoint& b);

}  // namespace shiftback

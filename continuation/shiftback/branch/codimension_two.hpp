#pragma once

#include <shiftback/branch/detector.hpp>
#include <shiftback/branch/tracked_curve.hpp>

namespace shiftback {

/// Finds the points within a step of a tracked curve at which more happens than along the rest of
/// it.
class CodimensionTwo {
 public:
  /// Gives a solution its stability, if that is wanted.
  using Describer = std::function<BranchPoint(const Solution&, PointType)>;

  /// All arguments must outlive it.
  CodimensionTwo(TrackedCurve& curve, const Segment& segment, Describer describe)
      : curve_(curve), segment_(segment), describe_(std::move(describe)) {}

  /// `from` and `to` are the ends of the segment.
  std::vector<AnalysedPoint> between(const AnalysedPoint& from, const AnalysedPoint& to) const;

 private:
  using Test = std::function<double(const CurvePoint&)>;

  std::optional<AnalysedPoint> cusp() const;
  std::optional<AnalysedPoint> zero_of(const Test& test, std::pair<double, double> values,
                                       PointType type) const;

  TrackedCurve& curve_;
  const Segment& segment_;
  Describer describe_;
};

}  // namespace shiftback

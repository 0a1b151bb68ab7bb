#pragma once

#include <shiftback/branch/options.hpp>
#include <shiftback/branch/segment.hpp>
#include <shiftback/branch/wave_curve.hpp>

namespace shiftback {

/// A point of a curve, and what is to be reported of it.
struct AnalysedPoint {
  CurvePoint place;
  BranchPoint point;
};

/// Finds the folds, Hopf points and branch points within a step.
class BifurcationDetector {
 public:
  /// Without `stability` it sees folds only.
  BifurcationDetector(WaveCurve& curve, Corrector& corrector, StabilityAnalysis& analysis,
                      std::optional<StabilityOptions> stability)
      : curve_(curve), corrector_(corrector), analysis_(analysis), stability_(stability) {}

  /// With its stability, if that is wanted.
  BranchPoint describe(const Solution& solution, PointType type = PointType::regular);
  AnalysedPoint analysed(CurvePoint place);

  /// In the order in which they are passed.
  std::vector<AnalysedPoint> between(const AnalysedPoint& from, const AnalysedPoint& to,
                                     int halvings = 0);

 private:
  BranchPoint describe(const Solution& solution, PointType type, double tolerance);
  AnalysedPoint special(Segment::Located located, PointType type);
  std::optional<AnalysedPoint> crossing(const AnalysedPoint& from, const AnalysedPoint& to,
                                        std::size_t rank);

  WaveCurve& curve_;
  Corrector& corrector_;
  StabilityAnalysis& analysis_;
  std::optional<StabilityOptions> stability_;
};

}  // namespace shiftback

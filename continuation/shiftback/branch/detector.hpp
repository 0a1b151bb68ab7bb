#pragma once

#include <shiftback/branch/branch_point_test.hpp>
#include <shiftback/branch/crossings.hpp>
#include <shiftback/branch/determinant.hpp>
#include <shiftback/branch/options.hpp>
#include <shiftback/branch/wave_curve.hpp>

#include <map>

namespace shiftback {

/// A point of a curve, what is to be reported of it, and the signs of bifurcations there.
struct AnalysedPoint {
  CurvePoint place;
  BranchPoint point;
  Determinant determinant;
  std::optional<std::vector<Mode>> modes;  ///< if their crossings can be trusted
  std::map<PointType, double> indicators;  ///< on a tracked curve
};

/// For the verdict of a point of this type.
StabilityOptions brief_options(StabilityOptions options, const WaveCurve& curve, PointType type);

/// Finds the folds, Hopf points, branch points and onsets of sideband instability within a step.
class BifurcationDetector {
 public:
  /// Without `stability` it sees folds and simple branch points only.
  BifurcationDetector(WaveCurve& curve, Corrector& corrector, StabilityAnalysis& analysis,
                      std::optional<StabilityOptions> stability)
      : curve_(curve), corrector_(corrector), analysis_(analysis), stability_(stability) {}

  /// With its stability, if that is wanted.
  BranchPoint describe(const Solution& solution, PointType type = PointType::regular);
  AnalysedPoint analysed(CurvePoint place);

  /// In the order in which they are passed. `before` is the point before `from`, if there is one.
  /// Throws ComputationError if the step has jumped to another branch.
  std::vector<AnalysedPoint> between(const AnalysedPoint* before, const AnalysedPoint& from,
                                     const AnalysedPoint& to);

 private:
  struct Signs;

  BranchPoint describe(const Solution& solution, PointType type, double tolerance);
  AnalysedPoint special(Segment::Located located, PointType type);
  std::vector<AnalysedPoint> search(const AnalysedPoint* third, const AnalysedPoint& from,
                                    const AnalysedPoint& to, int halvings);
  std::vector<AnalysedPoint> locate(const Segment& segment, const Signs& signs);
  AnalysedPoint turn(const Segment& segment, const Signs& signs, bool lacks_crossing);
  AnalysedPoint sideband_onset(const Segment& segment, const Sidebands& first,
                               const Sidebands& second);
  std::optional<AnalysedPoint> crossing(const Segment& segment, const Crossings& crossings,
                                        const Crossings::Pair& pair);

  WaveCurve& curve_;
  Corrector& corrector_;
  StabilityAnalysis& analysis_;
  std::optional<StabilityOptions> stability_;
  DeterminantWatch determinants_;
  int wanted_ = 0;  ///< eigenvalues, beyond those that decide the verdict
};

}  // namespace shiftback

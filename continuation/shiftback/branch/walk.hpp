#pragma once

#include <shiftback/branch/arclength.hpp>
#include <shiftback/branch/detector.hpp>
#include <shiftback/branch/marks.hpp>
#include <shiftback/branch/recorder.hpp>

namespace shiftback {

/// Walks along one branch, from a first point to its end, and records all that it passes.
class Walk {
 public:
  /// `ends` are marks at which the branch ends, beside its bounds.
  Walk(WaveProblem problem, const BranchOptions& options, Bounds bounds, Recorder& recorder,
       Observer& observer, std::vector<Mark> ends = {});

  /// Puts the walk on a curve, and returns the corrector for finding a first point on it.
  Corrector& enter(std::unique_ptr<WaveCurve> curve);

  /// Records a point of the present curve.
  void record(const Solution& solution, PointType type);

  /// Records `start` with this type, and goes on. Returns whether the branch closed on itself.
  bool run(CurvePoint start, PointType type);

  /// The same from a checkpoint of the present curve, whose point is recorded already.
  bool resume(const Checkpoint& checkpoint);

 private:
  /// Where a loop would close: the first point that is not near a fold.
  struct Anchor {
    BranchPoint point;
    double value;
    double heading;
  };

  bool go_on(Station from);
  void hand_over_checkpoint(const Station& at) const;
  bool may_step_from(double parameter);
  void pass(const Station& from, const Station& to);
  void pass_marks(const Station& from, const Station& to);
  bool closes_loop(const Mark& mark, const BranchPoint& point, double heading) const;
  CurvePoint change_closure(const Station& from, const Station& to);

  WaveProblem problem_;
  const BranchOptions& options_;
  Bounds bounds_;
  Recorder& recorder_;
  Observer& observer_;
  std::vector<Mark> marks_;
  StabilityAnalysis analysis_;

  std::unique_ptr<WaveCurve> curve_;
  std::optional<Corrector> corrector_;
  std::optional<Detector> detector_;
  std::optional<Arclength> arclength_;
  std::optional<Anchor> anchor_;
  int steps_ = 0;
  bool is_closed_ = false;
};

/// The orientation in which the parameter of a point of this size moves by `change`.
Vector heading_for(std::size_t size, double change, Bounds bounds);

}  // namespace shiftback

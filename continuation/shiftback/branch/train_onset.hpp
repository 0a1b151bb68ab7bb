#pragma once

#include <shiftback/branch/junction.hpp>

namespace shiftback {

/// Where a uniform state on a ring loses its stability to a Fourier mode, a train is born: one that
/// travels at a Hopf point, and one that stands at a branch point.
class TrainOnset {
 public:
  /// None if the state is no such one, or the mode is uniform itself.
  static std::optional<TrainOnset> at(const WaveProblem& problem, const BranchPoint& point,
                                      Varied varied, Observer& observer);

  /// In the limit of small trains, with the frequency that the point reports.
  double speed() const { return reported_speed_; }

  /// The first train, at that distance or nearer; within the bounds if it can be.
  CurvePoint leave(double distance, Bounds bounds, const Junction::Entry& enter) const;

 private:
  TrainOnset(WaveProblem problem, Varied varied)
      : problem_(std::move(problem)), varied_(std::move(varied)) {}

  CurvePoint leave(double distance, const Junction::Entry& enter) const;

  WaveProblem problem_;
  Varied varied_;
  Wave centre_;    ///< with the speed of the train
  Vector ripple_;  ///< its mean square is 1, in the scales of the fields
  double reported_speed_ = 0;
};

}  // namespace shiftback

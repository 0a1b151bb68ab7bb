#pragma once

#include <shiftback/branch/junction.hpp>
#include <shiftback/stability/critical_mode.hpp>

namespace shiftback {

/// A special point at which waves of another sort are born, along an eigenfunction: trains where a
/// uniform state on a ring loses its stability to a Fourier mode, modulated waves at any other Hopf
/// point, and those of twice the period at a period doubling.
class Onset {
 public:
  /// None if the point is no such one.
  static std::optional<Onset> at(const WaveProblem& problem, const BranchPoint& point,
                                 Varied varied, Observer& observer);

  /// Gives the special point, as it is reported, the speed or the period of the smallest such
  /// waves.
  void complete(BranchPoint& point) const;

  /// The first wave, at that distance or nearer; within the bounds if it can be.
  CurvePoint leave(double distance, Bounds bounds, const Junction::Entry& enter) const;

 private:
  Onset(WaveProblem problem, Varied varied, Wave centre)
      : problem_(std::move(problem)), varied_(std::move(varied)), centre_(std::move(centre)) {}

  void become_train(const CriticalMode& mode, Index fourier_mode, bool travels);
  void become_modulated(const CriticalMode& mode);

  /// Goes over to the scales of the arclength, in which the largest change over a period becomes 1.
  void set_ripple(Vector ripple, Vector largest);

  CurvePoint leave(double distance, const Junction::Entry& enter) const;

  WaveProblem problem_;
  Varied varied_;
  Wave centre_;             ///< with the speed and the period of the new waves
  Vector scales_;           ///< of the fields
  Vector ripple_;           ///< in those
  double wave_number_ = 0;  ///< of a train
};

}  // namespace shiftback

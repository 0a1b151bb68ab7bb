#pragma once

#include <shiftback/branch/corrector.hpp>
#include <shiftback/branch/follow.hpp>
#include <shiftback/branch/wave_curve.hpp>

namespace shiftback {

/// The wave of a branch point with its neutral modes. At the tip of a side branch its symmetries
/// cease to move the state, but for the error of that point.
Wave without_vanished_symmetries(const WaveProblem& problem, const Departure& from);

/// A branch point, with the directions in which other branches leave it. A simple one has two. At a
/// multiple one they are sought by Newton's method, from starts all round it.
class Junction {
 public:
  /// Throws ComputationError if it finds none.
  Junction(const WaveProblem& problem, const Departure& from, Varied varied, Observer& observer);

  int exit_count() const { return static_cast<int>(exits_.size()); }

  /// Goes onto a curve, and returns its corrector.
  using Entry = std::function<Corrector&(std::unique_ptr<WaveCurve>)>;

  /// The first point of a branch, at that distance or nearer; within the bounds if it can be.
  CurvePoint leave(int exit, double distance, Bounds bounds, const Entry& enter) const;

 private:
  int multiplicity() const;

  /// The wave at a distance in a direction, with the symmetries that move it.
  Wave beside(const Vector& direction, double distance) const;

  CurvePoint leave(const Vector& direction, double distance, const Entry& enter) const;
  void drop_symmetric(const Wave& wave, std::vector<Vector>& basis) const;
  void search(const std::vector<Vector>& basis);

  const WaveProblem& problem_;
  Varied varied_;
  Observer& observer_;
  std::unique_ptr<WaveCurve> curve_;
  CurvePoint centre_;  ///< with the tangent of the known branch
  std::vector<Vector> exits_;
};

}  // namespace shiftback

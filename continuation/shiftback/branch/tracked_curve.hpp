#pragma once

#include <shiftback/branch/follow.hpp>
#include <shiftback/branch/wave_curve.hpp>
#include <shiftback/stability/hopf_test.hpp>

namespace shiftback {

/// The folds or Hopf points of a problem in two parameters. A point is that of the wave equations
/// with the solved parameter, then for a Hopf point its frequency, and last the varied parameter.
///
/// The waves form a surface, on which test functions vanish along the curve. Their derivatives are
/// taken by differences along the two tangents of the surface, and as zero across it. That needs no
/// transpose and no second derivative, and Newton's method still converges fast, since each step
/// brings it back to the surface.
class TrackedCurve : public WaveCurve {
 public:
  /// `here` is a point of the curve.
  TrackedCurve(const WaveProblem& problem, const Departure& from, const BranchPoint& here,
               const Varied& varied, Observer& observer);

  /// Where the solved parameter lies in a point, counted from the end.
  Index solved_entry() const { return hopf_ ? 3 : 2; }

  std::shared_ptr<const Evaluation> evaluate(ConstSpan point) override;
  double least_tolerance() const override {
    return tolerance();
  }  ///< the tests have differences in them
  Vector centre_on(const Solution& solution) override;
  Vector point_of(const Wave& wave) override;
  BranchPoint describe(const Solution& solution) override;
  double validity(ConstSpan point) override { return WaveCurve::validity(on_surface(point)); }
  bool is_plain_branch() const override { return false; }

 private:
  class At;
  using Pair = std::array<Vector, 2>;

  /// Without the frequency.
  Vector on_surface(ConstSpan point) const;
  double frequency_of(ConstSpan point) const { return hopf_ ? point[point.size() - 2] : 0; }

  Vector surface_weights(ConstSpan surface_point);
  void set_coordinates(Pair directions, const Vector& weights);
  Pair tangents_at(const Evaluation& waves);
  Vector tests_at(ConstSpan surface_point, double frequency, const Evaluation* waves);

  LinearSolver solver_;
  double first_frequency_;
  std::array<double, 2> parameter_scales_;
  std::optional<HopfTest> hopf_;
  Pair coordinates_;  ///< rows that measure a move along the surface
};

}  // namespace shiftback

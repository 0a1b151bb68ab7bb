#pragma once

#include <shiftback/branch/corrector.hpp>
#include <shiftback/branch/options.hpp>

namespace shiftback {

/// Pseudo-arclength steps of adaptive length. No prediction lies beyond the bounds: the step that
/// would pass one lands exactly on it instead.
class Arclength {
 public:
  Arclength(Corrector& corrector, CurvePoint start, Bounds bounds, double largest_step);

  const CurvePoint& current() const { return current_; }

  /// What the next step starts from, beside the point.
  double step_length() const { return step_; }
  const Vector& curvature() const { return curvature_; }
  void restore(double step_length, Vector curvature) {
    step_ = std::min(step_length, largest_step_);
    curvature_ = std::move(curvature);
  }

  /// Takes one step, shortening it until it succeeds and `inspect` throws no ComputationError at
  /// its end. Throws that if even a tiny step fails.
  void step(const std::function<void(const CurvePoint&)>& inspect);

 private:
  Vector predict(double distance) const;
  CurvePoint with_tangent(Solution solution, bool lands);
  CurvePoint attempt();

  Corrector& corrector_;
  Bounds bounds_;
  double largest_step_;
  double step_;
  int tiny_steps_ = 0;
  CurvePoint current_;
  Vector curvature_;  ///< the change of the tangent per arclength; empty at the start
};

}  // namespace shiftback

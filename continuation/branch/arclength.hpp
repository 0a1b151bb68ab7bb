#pragma once

#include <shiftback/branch/corrector.hpp>

namespace shiftback {

struct Bounds {
  double min = 0;
  double max = 0;

  double width() const { return max - min; }
  bool contains(double value) const { return min <= value && value <= max; }
};

/// Pseudo-arclength steps of adaptive length. No prediction lies beyond the bounds: the step that
/// would pass one lands exactly on it instead.
class Arclength {
 public:
  Arclength(Corrector& corrector, CurvePoint start, Bounds bounds, double largest_step);

  const CurvePoint& current() const { return current_; }

  /// Takes one step, shortening it until it succeeds, and returns the point that it left.
  /// Throws ComputationError if even a tiny step fails.
  CurvePoint step();

 private:
  Vector predict(double distance) const;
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

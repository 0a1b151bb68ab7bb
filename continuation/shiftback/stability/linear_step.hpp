#pragma once

#include <shiftback/result/observer.hpp>
#include <shiftback/solver/gmres.hpp>

namespace shiftback {

/// A linearised step L, whose multipliers are sought.
class LinearStep {
 public:
  virtual ~LinearStep() = default;

  virtual Index size() const = 0;
  virtual Space space() const = 0;
  virtual double duration() const = 0;

  /// Whether it is so long that few modes outlast it. Its multipliers then stand apart without a
  /// resolvent.
  virtual bool spans_period() const { return false; }

  /// The product with L.
  virtual void apply(ConstSpan in, Span out) const = 0;

  /// Removes any neutral directions from a perturbation, and returns how much of each there was.
  virtual Vector project(Span /*perturbation*/) const { return {}; }

  /// The inverse of (pole - L) without those, by GMRES to a tolerance. It throws
  /// ComputationError if a solve misses that.
  virtual LinearMap resolvent(double pole, double tolerance, Gmres& gmres,
                              Observer& observer) const = 0;

 protected:
  /// pole - L
  LinearMap shifted(double pole) const;

  /// Tells the observer of an inner solve, and throws that error.
  static void conclude(const Gmres::Outcome& outcome, double tolerance, Observer& observer);
};

}  // namespace shiftback

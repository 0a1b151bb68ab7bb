#pragma once

#include <shiftback/result/checkpoint.hpp>

namespace shiftback {

/// Hears how a computation goes. To abandon the computation, throw.
class Observer {
 public:
  virtual ~Observer() = default;

  /// The largest entry of the residual, relative to the scales of the wave, before Newton's first
  /// step and after each.
  virtual void newton_iterate(int /*steps*/, double /*residual*/) {}

  virtual void linear_solve(int /*gmres_iterations*/) {}

  /// An estimate between 0 and 1, for a branch or a simulation.
  virtual void progress(double /*fraction*/) {}

  /// Called now and then during long work that reports nothing else.
  virtual void heartbeat() {}

  /// The next point of a branch. Return false to end the branch there.
  virtual bool point(const BranchPoint& /*point*/) { return true; }

  /// The latest point, which came as a regular one, has turned out to be the last of its branch.
  virtual void last_point_is(PointType /*type*/) {}

  /// The branch could be resumed from here. All its points so far have been handed over.
  virtual void checkpoint(const Checkpoint& /*checkpoint*/) {}

  /// A wave has failed these checks, or some of them, and a ComputationError follows.
  virtual void rejected(const std::vector<Check>& /*checks*/) {}

  /// A reason to distrust the result. Each is given once per computation.
  virtual void warning(const std::string& /*text*/) {}
};

/// The observer of a caller who does not listen.
inline Observer& no_observer() {
  static Observer deaf;
  return deaf;
}

/// Only passes the cost on, for solves whose doubts are not those of the result.
struct CostOnly : Observer {
  explicit CostOnly(Observer& other) : other(other) {}
  void newton_iterate(int steps, double residual) override {
    other.newton_iterate(steps, residual);
  }
  void linear_solve(int iterations) override { other.linear_solve(iterations); }
  void heartbeat() override { other.heartbeat(); }
  Observer& other;
};

}  // namespace shiftback

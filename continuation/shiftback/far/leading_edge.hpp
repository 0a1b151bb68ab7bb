#pragma once

#include <shiftback/far/critical_speed.hpp>
#include <shiftback/problem/problem.hpp>

namespace shiftback {

/// A stretch of the leading edge of a front into an unstable state, where that is linear.
///
/// At the speed of the decay rate kappa, the edge is a sum of exp(-kappa x) and a slower
/// exponential; at the critical speed it is (A x + B) exp(-kappa x). A pushed front is the one
/// without the slower part, and a pulled front has A > 0.
class LeadingEdge {
 public:
  /// Of the height of the front. What is left of the nonlinear terms there gives a transition
  /// between pushed and pulled a relative error of a few times this.
  static double linear_share(const WaveProblem& problem);

  /// Where `state` has come within that of `ahead`, the invader's value in the unstable state, or
  /// as near to that as the domain allows.
  LeadingEdge(const WaveProblem& problem, const Spreading& spreading, ConstSpan state,
              double ahead);

  /// How much more slowly than exp(-decay x) a state falls here, relative to the critical decay.
  double slowness(ConstSpan state, double ahead, double decay) const;

  /// The derivatives of that by the state and, as the last entry, by the decay rate.
  Vector gradient(ConstSpan state, double ahead, double decay) const;

  /// Whether the domain had room for a stretch that is nearly linear.
  bool is_linear() const { return is_linear_; }

 private:
  double value_at(ConstSpan state, Index site) const {
    return layout_.values_at(state, site)[field_];
  }

  Layout layout_;
  Index field_;
  Index near_;  ///< the sites at its ends
  Index far_;
  double distance_;
  double unit_;
  bool is_linear_;
};

}  // namespace shiftback

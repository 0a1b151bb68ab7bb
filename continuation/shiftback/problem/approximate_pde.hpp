#pragma once

#include <shiftback/problem/problem.hpp>

namespace shiftback {

/// That of a PDE which is fitted to the stepper's linearisation at a state.
BandMatrix probed_jacobian(CoarseStepper& stepper, const Parameters& parameters, ConstSpan state);

/// The Jacobian of the stepper's own PDE or, if it has none or the settings say so, a probed one.
/// It and the state are on the window, between walls.
BandMatrix approximate_jacobian(const WaveProblem& problem, const Parameters& parameters,
                                ConstSpan state);

/// Turns an interleaved matrix into that for the fields divided by their scales.
void express_in_scales(BandMatrix& matrix, ConstSpan scales);

/// The P with which P^-1 is the step of that PDE over `duration`, to second order. Its band is
/// twice as wide, and so about that of a shift.
BandMatrix step_denominator(BandMatrix jacobian, double duration);

/// Keeps a probed Jacobian for the preconditioners of a problem while it serves: until the state
/// has changed by a tenth or a parameter by a quarter, or GMRES has lost as many iterations to its
/// age as a new one costs.
class ProbeCache {
 public:
  /// As approximate_jacobian on the domain, from a state on the sites of a step and the linearised
  /// step there. The stepper's approximation spares probing that, unless its products are free.
  BandMatrix jacobian(const WaveProblem& problem, const Parameters& parameters,
                      const Domain& domain, const StepWindow& window, ConstSpan state,
                      const LinearMap& step, bool is_step_free);

  void note_solve(int iterations, double reduction);

  bool is_in_use() const { return probed_.has_value(); }

 private:
  std::optional<BandMatrix> probed_;
  Stretch sites_;  ///< of that
  Vector state_;
  Vector parameters_;
  std::optional<double> digits_per_iteration_;  ///< when it was new
  double lost_iterations_ = 0;
};

}  // namespace shiftback

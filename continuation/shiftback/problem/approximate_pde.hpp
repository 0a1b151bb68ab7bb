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
  /// step there. The stepper's approximation spares probing that.
  BandMatrix jacobian(const WaveProblem& problem, const Parameters& parameters,
                      const Domain& domain, const StepWindow& window, ConstSpan state,
                      const LinearMap& step);

  /// A long step resembles no PDE. Once GMRES has lost as many products to that as it takes to
  /// assemble the derivative of a black box, this gives that on the domain, and keeps it likewise.
  std::optional<BandMatrix> step_matrix(const WaveProblem& problem, const Parameters& parameters,
                                        const Domain& domain, const StepWindow& window,
                                        ConstSpan state);

  /// Whether there is neither that, nor a PDE to be had, since a step more than doubles a
  /// disturbance or turns its sign. So long a step damps most modes by itself.
  bool offers_nothing(const WaveProblem& problem) const;

  void note_solve(int iterations, double reduction);

  bool is_in_use() const { return probed_.has_value(); }

 private:
  /// Whether the kept matrix serves this state on the window. If not, that becomes its state.
  bool is_fresh(const WaveProblem& problem, const Parameters& parameters, const StepWindow& window,
                ConstSpan state, double cost);

  bool is_step_due(const WaveProblem& problem) const;

  std::optional<BandMatrix> probed_;
  bool is_assembled_ = false;  ///< whether that is the derivative of the step itself
  double slow_iterations_ = 0;
  Stretch sites_;  ///< of that
  Vector state_;
  Vector parameters_;
  std::optional<double> digits_per_iteration_;  ///< when it was new
  double lost_iterations_ = 0;
};

}  // namespace shiftback

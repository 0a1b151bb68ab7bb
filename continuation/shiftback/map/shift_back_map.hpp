#pragma once

#include <shiftback/map/stencil.hpp>
#include <shiftback/map/wave_map.hpp>
#include <shiftback/problem/problem.hpp>

namespace shiftback {

/// The shift back over the distance that a frame moves in one coarse step. Throws ComputationError
/// if it leaves the domain behind.
Stencil shift_of(const WaveProblem& problem, const Frame& frame);

/// The derivative of that by the speed.
Stencil shift_derivative_of(const WaveProblem& problem, const Frame& frame);

/// Advances a state of one of the problem's steppers, and returns the derivative of that step.
LinearMap linearized_step(const WaveProblem& problem, CoarseStepper& stepper,
                          const Parameters& parameters, ConstSpan before, Span after,
                          WaveMap::Derivative derivative);

/// One coarse step S and the shift back over the distance that the frame moved meanwhile, at one
/// state. A wave that travels with the frame is a fixed point.
///
/// The step is taken on a window with halos and margins. What its false walls spoil stays within
/// those, beyond what the shift reads.
class ShiftBackMap final : public WaveMap {
 public:
  /// Throws ComputationError if the step is not finite, or the frame leaves the domain behind.
  ShiftBackMap(const WaveProblem& problem, Parameters parameters, Frame frame, ConstSpan state,
               Derivative derivative = Derivative::as_set);

  const Frame& frame() const { return frame_; }

  double duration() const override { return problem_.stepper->duration(); }
  void image(Span out) const override;
  void apply(ConstSpan in, Span out) const override;
  void shed_derivative() const override;

  /// It takes no run of the model.
  void speed_derivative(Span out) const override;

  /// Those on which the step is taken, with its margins.
  Stretch sites() const { return window_.sites; }

  /// The same product for a change that is given on all of them, whatever the domain.
  void apply_extended(ConstSpan in, Span out) const;

  /// That of a derivative which was assembled, per step; see AssembledStep.
  double mismatch() const;

  const Stencil& shift() const { return shift_; }

  /// That of the model's approximate PDE on the domain, on the layout's window.
  BandMatrix pde_jacobian() const;

  /// The derivative of the map as an interleaved matrix, but for the ends, if that of a black box's
  /// step is at hand or has become worth its calls.
  std::optional<BandMatrix> matrix() const;

 private:
  void require_finite_step() const;
  const LinearMap& linear_step() const;

  const WaveProblem& problem_;
  Parameters parameters_;
  Frame frame_;
  Domain linear_domain_;
  Stencil shift_;
  StepWindow window_;
  Vector state_;  ///< these two on that window
  mutable Vector advanced_;
  Derivative derivative_;
  mutable LinearMap linear_step_;
  mutable std::shared_ptr<const AssembledStep> assembled_;
  mutable Vector widened_;
  mutable Vector extended_;
  mutable Vector between_;
};

}  // namespace shiftback

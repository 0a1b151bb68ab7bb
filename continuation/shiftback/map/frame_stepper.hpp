#pragma once

#include <shiftback/map/shift_back_map.hpp>

#include <array>

namespace shiftback {

/// The shift-back map at one state after another: a simulation in a moving frame.
class FrameStepper {
 public:
  /// Throws ComputationError if the frame leaves the domain behind.
  FrameStepper(const WaveProblem& problem, Parameters parameters, Frame frame);

  const Frame& frame() const { return frame_; }

  /// Takes one step. Throws ComputationError soon after the state has ceased to be finite.
  void advance(Span state);

  /// The same, and returns what `carry` needs of that step.
  LinearMap linearize(Span state, WaveMap::Derivative derivative);

  /// Takes a small change of the state through such a step.
  void carry(const LinearMap& step, Span change);

  /// Adds the derivative of the latest step's result by the speed.
  void add_speed_derivative(Span sum);

  /// About what one linearised step takes to keep, on the rank that needs most.
  double bytes_per_step() const;

 private:
  void extend(const Domain& domain, ConstSpan state);
  void finish_step(Span state);

  const WaveProblem& problem_;
  Parameters parameters_;
  Frame frame_;
  Domain linear_domain_;
  Stencil shift_;
  Stencil by_speed_;
  StepWindow window_;
  long steps_ = 0;
  Vector extended_;  ///< these three on that window
  Vector advanced_;
  Vector carried_;
  Vector buffer_;
};

/// Lagrange's interpolation between the states that such steps give.
struct TimeStencil {
  static constexpr Index size = 12;

  /// At a time that is given in steps.
  explicit TimeStencil(double time);

  Index first;  ///< the count of steps at its first node
  std::array<double, size> weights{};
  std::array<double, size> slopes{};  ///< their derivatives by that time

  Index last() const { return first + size - 1; }
  bool contains(Index step) const { return first <= step && step <= last(); }
};

}  // namespace shiftback

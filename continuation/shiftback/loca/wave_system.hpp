#pragma once

#include <shiftback/problem/problem.hpp>
#include <shiftback/result/wave.hpp>
#include <shiftback/solver/system.hpp>

namespace shiftback {

/// The equations of a wave in the form that other continuation codes expect, without any of their
/// types.
///
/// The unknowns x are the state and those of the closure, such as the speed. F(x, p) is the rate
/// (shift(step(U)) - U) / duration, and then the closure's conditions. The mass matrix M is the
/// identity on the state and zero on the rest, so the rates of J v = lambda M v are those of the
/// wave without its translation.
class WaveSystem {
 public:
  /// For waves near `start`. The names are of parameters, or "speed". Throws InputError.
  WaveSystem(const WaveProblem& problem, const Wave& start, const std::vector<std::string>& names);
  ~WaveSystem();

  Space space() const;

  /// A point is x, and then the values of the named parameters.
  Vector point_of(const Wave& wave) const;
  Wave wave_at(ConstSpan point) const;

  /// Throws ComputationError where the model has no meaning.
  std::shared_ptr<const Evaluation> evaluate(ConstSpan point);

  Vector residual(const Evaluation& at) const;
  Vector parameter_derivative(const Evaluation& at, Index which) const;

  /// The product with alpha J + beta M, and its inverse by preconditioned GMRES; nothing if that
  /// fails.
  Vector apply(const Evaluation& at, double alpha, double beta, ConstSpan in) const;
  std::optional<Vector> solve(const Evaluation& at, double alpha, double beta, ConstSpan in,
                              double tolerance);

  /// Anchors the phase condition at a solution.
  void centre_on(ConstSpan point);

  /// Of each unknown in the square of the arclength.
  const Vector& weights() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace shiftback

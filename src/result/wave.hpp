#pragma once

#include <shiftback/coarse/parameters.hpp>

#include <optional>

namespace shiftback {

/// A travelling wave, in the frame in which it stands still.
struct Wave {
  Vector state;  ///< see Layout
  Parameters parameters;
  double speed = 0;
  bool has_own_speed = true;  ///< false for one of a family of fronts into an unstable state
  std::optional<double> critical_speed;  ///< where the state ahead is unstable
  std::optional<double> residual;        ///< largest entry, per unit of time; none if simulated

  /// With a prescribed or critical speed: the flux in through the far wall that takes the place of
  /// a boundary condition.
  double source = 0;

  /// With the regularized closure: the frame moves at `frame_speed`, and the wave truly travels at
  /// speed = frame_speed - alpha / (the coarse time step).
  struct Regularization {
    double alpha = 0;
    double frame_speed = 0;
  };
  std::optional<Regularization> regularization;
};

}  // namespace shiftback

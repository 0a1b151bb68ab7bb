#pragma once

#include <shiftback/coarse/stepper.hpp>
#include <shiftback/model/settings.hpp>

namespace shiftback {

/// A model, and which of its waves is wanted.
struct WaveProblem {
  std::shared_ptr<CoarseStepper> stepper;
  Parameters parameters;

  /// The steady state at x = length, one value per field.
  std::function<Vector(const Parameters&)> ahead;

  WaveSettings wave;
  SolverSettings solver;

  const Layout& layout() const { return stepper->layout(); }
};

}  // namespace shiftback

#pragma once

#include <shiftback/coarse/stepper.hpp>
#include <shiftback/model/settings.hpp>

namespace shiftback {

class ProbeCache;

/// A model, and which of its waves is wanted. Copies share the stepper.
class WaveProblem {
 public:
  explicit WaveProblem(std::shared_ptr<CoarseStepper> stepper, WaveSettings wave = {},
                       SolverSettings solver = {});

  std::shared_ptr<CoarseStepper> stepper;
  Parameters parameters;  ///< at first the stepper's
  WaveSettings wave;
  SolverSettings solver;

  const Layout& layout() const { return stepper->layout(); }
  Vector ahead(const Parameters& at) const { return stepper->ahead(at); }

  /// The least residual that the stepper's noise allows for a state of this size.
  double attainable_tolerance(double size) const {
    return 3 * stepper->noise() * size / stepper->duration();
  }

  ProbeCache& probe_cache() const { return *probe_cache_; }

 private:
  std::shared_ptr<ProbeCache> probe_cache_;
};

}  // namespace shiftback

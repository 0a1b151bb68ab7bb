#pragma once

#include <shiftback/problem/uniform_pde.hpp>

namespace shiftback {

/// The dx and the time step that a wave needs, by its profile and by the rates of the model in it.
class Spacing {
 public:
  Spacing(const WaveProblem& problem, const Wave& wave);

  /// The largest that resolves it. Its error is known only from finer ones.
  double dx() const { return dx_; }

  /// For a lattice whose weights follow its diffusions.
  double time_step(double dx) const;

  /// The least dx at which such a lattice can take this time step.
  double least_dx(double dt) const;

 private:
  void add_rates(const WaveProblem& problem, const std::vector<UniformPde>& samples);

  double dx_;
  double speed_;          ///< of the wave, or of a field that is only carried
  double diffusion_ = 0;  ///< the largest
  double longest_time_ = HUGE_VAL;
};

}  // namespace shiftback

#pragma once

#include <shiftback/kind/invasion_front.hpp>

namespace shiftback {

/// Whether the model's diffusion may vanish in some states.
inline bool can_have_sharp_edge(const WaveProblem& problem) {
  return !problem.stepper->is_linearization_exact() || problem.stepper->has_varying_coefficients();
}

/// Whether such a model's front of this speed far outruns what spreads ahead of it, as where the
/// diffusion vanishes there.
bool has_sharp_edge(const WaveProblem& problem, const Spreading& spreading, double speed);

bool has_sharp_edge(const WaveProblem& problem, const Wave& wave);

/// The closure of such a front, whose invader is at rest from a little ahead of it. To say so at
/// the end of the domain would not do: an error there grows all the way to the front, and then any
/// faster front nearly solves the equations. The speed is a second extra unknown.
class SharpEdge : public OpenEdge {
 public:
  using OpenEdge::OpenEdge;

  Vector extras_of(const Wave& wave) override { return {wave.source, wave.speed}; }
  Vector weights(const WaveVariables& at) override;
  void set_reference(const WaveVariables& at) override;
  Frame frame(const WaveVariables& at) override { return frame_at(at, at.extras[1]); }
  Vector conditions(const WaveVariables& at) override;
  std::vector<Border> borders(const WaveVariables& at, const WaveMap& map) override;
  void describe(const WaveVariables& at, Wave& wave) override;
  double validity(const WaveVariables& at) override;

 private:
  Index held_site_ = 0;  ///< where the invader is at rest
  double height_ = 0;
};

}  // namespace shiftback

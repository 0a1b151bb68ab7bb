#pragma once

#include <shiftback/wave/closure.hpp>
#include <shiftback/wave/phase_condition.hpp>

namespace shiftback {

/// How nearly a front of this speed is pulled: the critical decay rate over that of its steep edge.
inline double pull_on(const Spreading& spreading, double speed) {
  return spreading.decay / spreading.steep_decay_at(speed);
}

/// With less pull, a pushed front is found as if the state ahead were stable, which it may turn.
/// Either closure is kept a little beyond, so that a branch does not flip between them.
inline constexpr double weak_pull = 0.25;
inline constexpr double pull_overlap = 0.05;

/// What the closures of all moving waves share: a phase condition, and a state ahead.
class TravellingClosure : public WaveClosure {
 public:
  using WaveClosure::WaveClosure;

  void set_reference(const Parameters& parameters, ConstSpan state) override;
  Vector conditions(const WaveVariables& at) override { return {phase_.value(at.state)}; }
  std::optional<Pin> pin(ConstSpan state) override;
  void describe(const WaveVariables& at, Wave& wave) override;

 protected:
  const std::optional<Spreading>& spreading_at(const Parameters& parameters);

  /// Throws ComputationError if the state ahead is not unstable.
  const Spreading& invasion_at(const Parameters& parameters);

  /// The prescribed speed, or else the critical one.
  double set_speed(const WaveVariables& at);

  /// The invading field, if no condition holds it at the far wall.
  virtual std::optional<Index> open_field() { return std::nullopt; }

  Frame frame_at(const WaveVariables& at, double speed);

  /// The phase condition with a column, as one of `count` borders.
  Border phase_border(Vector column, std::size_t count = 1) const;

  Vector speed_column(const ShiftBackMap& map) const;

 private:
  PhaseCondition phase_;
  std::optional<Vector> spreading_parameters_;  ///< the values at which `spreading_` was found
  std::optional<Spreading> spreading_;
};

/// A pulse, a front into a stable state or a strongly pushed one: the extra unknown is the speed.
class FreeSpeed : public TravellingClosure {
 public:
  using TravellingClosure::TravellingClosure;

  Vector extras_of(const Wave& wave) override { return {wave.speed}; }
  Vector weights(const WaveVariables& at) override;
  Frame frame(const WaveVariables& at) override { return frame_at(at, at.extras[0]); }
  std::vector<Border> borders(const WaveVariables& /*at*/, const ShiftBackMap& map) override {
    return {phase_border(speed_column(map))};
  }
  void describe(const WaveVariables& at, Wave& wave) override;
  double validity(const WaveVariables& at) override;
};

/// The paper's: the term alpha dU/dx, which amounts to a correction of the speed, and mirrored
/// ends.
class Regularized : public TravellingClosure {
 public:
  using TravellingClosure::TravellingClosure;

  Vector extras_of(const Wave& wave) override {
    return {wave.regularization ? wave.regularization->alpha : 0};
  }
  Vector weights(const WaveVariables& /*at*/) override { return {0}; }
  Frame frame(const WaveVariables& at) override;
  void add_term(const WaveVariables& at, Span rate) override;
  double slope_factor(const WaveVariables& at) override;
  std::vector<Border> borders(const WaveVariables& at, const ShiftBackMap& map) override;
  void describe(const WaveVariables& at, Wave& wave) override;

 private:
  std::optional<Index> open_field() override;
};

}  // namespace shiftback

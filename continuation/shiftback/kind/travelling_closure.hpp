#pragma once

#include <shiftback/equations/closure.hpp>
#include <shiftback/equations/phase_condition.hpp>
#include <shiftback/far/critical_speed.hpp>
#include <shiftback/far/far_states.hpp>

namespace shiftback {

/// What the closures of all moving waves share: a phase condition, and far states.
class TravellingClosure : public WaveClosure {
 public:
  /// How to find the spreading into the leading state; see critical_speed.hpp.
  using SpreadingRule = decltype(&linear_spreading);

  /// For the waves near this one.
  TravellingClosure(WaveProblem problem, const Wave& wave, SpreadingRule rule = linear_spreading)
      : WaveClosure(std::move(problem)), far_(this->problem(), wave), spreading_rule_(rule) {}

  void set_reference(const WaveVariables& at) override;
  Vector conditions(const WaveVariables& at) override { return {phase_.value(at.state)}; }
  std::optional<Pin> pin(ConstSpan state) override;
  void describe(const WaveVariables& at, Wave& wave) override;

 protected:
  FarStates& far() { return far_; }
  Side leading() const { return far_.orientation().leading; }

  const std::optional<Spreading>& spreading_at(const Parameters& parameters);

  /// Throws ComputationError if the leading state is not unstable.
  const Spreading& invasion_at(const Parameters& parameters);

  /// The prescribed speed, or else the critical one.
  double set_speed(const WaveVariables& at);

  /// The invading field, if no condition holds it at the leading end.
  virtual std::optional<Index> open_field() { return std::nullopt; }

  Frame frame_at(const WaveVariables& at, double speed);

  /// The phase condition with a column, as one of `count` borders.
  Border phase_border(Vector column, std::size_t count = 1) const;

  Vector speed_column(const WaveMap& map) const;

 private:
  FarStates far_;
  SpreadingRule spreading_rule_;
  PhaseCondition phase_;
  std::optional<Vector> spreading_parameters_;  ///< the values at which `spreading_` was found
  std::optional<Spreading> spreading_;
};

}  // namespace shiftback

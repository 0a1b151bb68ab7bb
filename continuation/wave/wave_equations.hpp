#pragma once

#include <shiftback/result/wave.hpp>
#include <shiftback/solver/system.hpp>
#include <shiftback/wave/closure.hpp>
#include <shiftback/wave/phase_condition.hpp>
#include <shiftback/wave/shift_back_map.hpp>

namespace shiftback {

/// (U - shift(step(U)) + the closure's term) / (coarse time step) = 0, and the phase condition.
///
/// A point is the state U, the extra unknown, and the value of the varied parameter.
class WaveEquations : public System {
 public:
  /// `varied` is a parameter of the problem, the speed, or empty if nothing varies.
  WaveEquations(WaveProblem problem, ConstSpan reference, std::string varied = {});

  const WaveProblem& problem() const { return problem_; }
  ExtraUnknown extra_unknown() const { return extra_; }

  /// Also takes effect in the derivatives of earlier evaluations.
  void set_reference(ConstSpan state);

  std::shared_ptr<const Evaluation> evaluate(ConstSpan point) override;
  double tolerance() const override { return tolerance_; }

  ConstSpan state_of(ConstSpan point) const { return point.first(problem_.layout().size()); }
  Parameters parameters_at(ConstSpan point) const;
  Vector point_of(const Wave& wave) const;
  Wave wave_at(const Solution& solution);

 private:
  class At;

  double extra_of(ConstSpan point) const { return point[problem_.layout().size()]; }
  const std::optional<Spreading>& spreading_at(const Parameters& parameters);
  double frame_speed_at(ConstSpan point);
  Frame frame_at(ConstSpan point);
  Vector source_profile_at(ConstSpan point);
  Vector residual_of(ConstSpan point, const ShiftBackMap& map);

  WaveProblem problem_;
  std::string varied_;
  Vector spreading_parameters_;  ///< the values at which `spreading_` was found
  std::optional<Spreading> spreading_;
  ExtraUnknown extra_;
  std::optional<Index> open_field_;  ///< the invader, if its leading edge is left undetermined
  PhaseCondition phase_;
  double tolerance_ = 0;
};

}  // namespace shiftback

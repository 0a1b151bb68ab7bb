#pragma once

#include <shiftback/equations/closure.hpp>
#include <shiftback/equations/neutral_conditions.hpp>
#include <shiftback/equations/tolerance.hpp>
#include <shiftback/equations/varied.hpp>
#include <shiftback/equations/wave_preconditioner.hpp>
#include <shiftback/solver/system.hpp>

#include <map>

namespace shiftback {

/// (U - shift(step(U))) / (coarse time step) + the closure's term = 0, and the closure's
/// conditions. If the closure has a period, that takes the place of the step.
///
/// A point is the state U, the closure's extra unknowns, a force for each neutral mode of the
/// reference, and the values of the varied parameters.
class WaveEquations : public System {
 public:
  /// For waves near `reference`. With nothing varied, a point ends in a parameter that has no
  /// effect.
  WaveEquations(std::unique_ptr<WaveClosure> closure, const Wave& reference,
                std::vector<Varied> varied = {});
  WaveEquations(const WaveEquations&) = delete;
  WaveEquations& operator=(const WaveEquations&) = delete;

  const WaveProblem& problem() const { return problem_; }

  const std::vector<Varied>& varied() const { return varied_; }
  void set_range(Index which, double range) { varied_[which].range = range; }

  /// The number of unknowns, and of equations.
  Index size() const { return problem_.layout().size() + extra_count_ + neutral_.count(); }

  /// Turns the equations into an implicit step of this time from a state, in the frame of the wave.
  /// Call it before any evaluation.
  void damp(Vector state, double time) {
    kept_share_ = 1 / (1 + time / problem_.stepper->duration());
    damped_state_ = std::move(state);
  }

  /// Anchors the conditions at a point, also for the derivatives of earlier evaluations.
  void set_reference(ConstSpan point);

  std::shared_ptr<const Evaluation> evaluate(ConstSpan point) override;
  /// At a point whose image under the shift-back map is known otherwise.
  Vector residual(ConstSpan point, Vector image);

  double tolerance() const override { return tolerance_.relative; }
  double least_tolerance() const override { return tolerance_.least; }

  Vector point_of(const Wave& wave);

  /// `residual` begins with the rows of the state, if it is known.
  Wave wave_at(ConstSpan point, ConstSpan residual = {});
  Wave wave_at(const Solution& solution) {
    return wave_at(solution.point, solution.evaluation->residual());
  }

  /// See WaveClosure.
  Vector extra_weights(ConstSpan point);
  double validity(ConstSpan point) { return closure_->validity(variables_at(point)); }
  Frame frame_of(ConstSpan point) const { return frame_at(variables_at(point)); }
  double speed_at(ConstSpan point) const { return closure_->frame(variables_at(point)).speed; }
  WaveClosure& closure() { return *closure_; }

 private:
  class At;

  WaveVariables variables_at(ConstSpan point) const;

  /// If the length is varied, the problem's sites are stretched to it.
  std::optional<WaveProblem> stretched_for(const WaveVariables& at) const;

  Vector rate_of(const WaveVariables& at, const WaveMap& map) const;
  void image_to_rate(const WaveVariables& at, double duration, Span rate) const;
  Frame frame_at(const WaveVariables& at) const;
  Vector conditions(const WaveVariables& at);
  void lay_traces_to_rest(Span state) const;

  std::unique_ptr<WaveClosure> closure_;
  const WaveProblem& problem_;
  Parameters parameters_;
  std::vector<Varied> varied_;
  Index extra_count_;
  NeutralConditions neutral_;
  bool knows_neutral_modes_;
  int references_ = 0;  ///< how often the reference was set
  Vector damped_state_;
  double kept_share_ = 0;  ///< of that state, in place of the image of the map
  Tolerance tolerance_;
  Vector scales_;  ///< of the fields, at the reference

  /// The latest preconditioner and its point. It serves the later iterates and the tangent too.
  struct Factors {
    std::shared_ptr<const WavePreconditioner> preconditioner;
    Vector point;
    double speed = 0;
  };
  std::map<Factorization, Factors> factors_;
};

}  // namespace shiftback

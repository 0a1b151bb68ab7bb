#pragma once

#include <shiftback/kind/wave_kind.hpp>

namespace shiftback {

/// A wave that returns to itself, shifted, after a period; for a steady state, a periodic orbit.
/// What it is in space, it has from the kind that it would be without the modulation.
class ModulatedWave : public WaveKind {
 public:
  void check_settings(const WaveProblem& problem, ConstSpan guess) const override;
  void check_speed_can_vary(const WaveProblem& problem, ConstSpan state) const override;

  /// The settings must guess the period, and the mean speed of a wave that moves.
  Wave find(const WaveProblem& problem, Vector guess, Observer& observer) const override;

  std::unique_ptr<WaveClosure> closure(WaveProblem problem, const Wave& wave) const override;
  NeutralModes invariances(const WaveProblem& problem, const Wave& wave) const override;
  void check_step(const WaveProblem& problem, const Wave& from, const Wave& to) const override;
  std::optional<std::string> end_of_branch(const WaveProblem& problem, const Wave& from,
                                           const Wave& to, double heading) const override;
  std::vector<Warning> profile_warnings(const WaveProblem& problem,
                                        const Wave& wave) const override;
  std::vector<Check> checks(const WaveProblem& problem, const Wave& wave,
                            bool simulates) const override;
  Frame perturbation_frame(const WaveProblem& problem, const Wave& wave) const override;

  NeutralModes movable_parts(const WaveProblem& problem, ConstSpan state) const override {
    return kind_in_space(problem).movable_parts(problem, state);
  }
  bool translates(const WaveProblem& problem, const Wave& wave) const override {
    return kind_in_space(problem).translates(problem, wave);
  }
  void check_state(const WaveProblem& problem, ConstSpan state) const override {
    kind_in_space(problem).check_state(problem, state);
  }
  std::optional<std::array<Vector, 2>> far_states(const WaveProblem& problem,
                                                  const Wave& wave) const override {
    return kind_in_space(problem).far_states(problem, wave);
  }
};

/// A modulated wave, with its oscillation if it lacks that.
Wave with_oscillation(const WaveProblem& problem, Wave wave);

}  // namespace shiftback

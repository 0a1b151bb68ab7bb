#pragma once

#include <shiftback/kind/wave_kind.hpp>

namespace shiftback {

/// The mean wave, or the mean steady state, of a random stepper. It has no equations that Newton's
/// method could solve.
class SampledWave : public WaveKind {
 public:
  void check_settings(const WaveProblem& problem, ConstSpan guess) const override;
  void check_speed_can_vary(const WaveProblem& problem, ConstSpan state) const override;
  Wave find(const WaveProblem& problem, Vector guess, Observer& observer) const override;

  /// Throws InputError.
  std::unique_ptr<WaveClosure> closure(WaveProblem problem, const Wave& wave) const override;

  NeutralModes invariances(const WaveProblem& /*problem*/, const Wave& /*wave*/) const override {
    return {};
  }
  void check_state(const WaveProblem& problem, ConstSpan state) const override;
  std::vector<Warning> profile_warnings(const WaveProblem& problem,
                                        const Wave& wave) const override;
  std::vector<Check> checks(const WaveProblem& problem, const Wave& wave,
                            bool simulates) const override;
  Frame perturbation_frame(const WaveProblem& problem, const Wave& wave) const override;
};

/// Throws InputError if the stepper is random. `job` is what needs its derivatives.
void require_derivatives(const WaveProblem& problem, const std::string& job);

}  // namespace shiftback

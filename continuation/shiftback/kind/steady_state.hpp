#pragma once

#include <shiftback/kind/profile_checks.hpp>
#include <shiftback/kind/simulation_check.hpp>

namespace shiftback {

/// A state between walls that does not move. It may be uniform, and has no far field.
class SteadyState : public WaveKind {
 public:
  void check_settings(const WaveProblem& /*problem*/, ConstSpan /*guess*/) const override {}

  void check_speed_can_vary(const WaveProblem& /*problem*/, ConstSpan /*state*/) const override {
    throw SettingError("wave.speed",
                       "a steady state has no speed to vary; vary a parameter instead");
  }

  Wave find(const WaveProblem& problem, Vector guess, Observer& observer) const override;

  NeutralModes invariances(const WaveProblem& problem, const Wave& wave) const override;
  NeutralModes movable_parts(const WaveProblem& problem, ConstSpan state) const override;

  std::unique_ptr<WaveClosure> closure(WaveProblem problem, const Wave& /*wave*/) const override {
    return std::make_unique<WaveClosure>(std::move(problem));
  }

  std::vector<Warning> profile_warnings(const WaveProblem& problem,
                                        const Wave& wave) const override {
    return resolution_warnings(problem, wave.state);
  }

  std::vector<Check> checks(const WaveProblem& problem, const Wave& wave,
                            bool simulates) const override {
    return simulates ? std::vector{rest_in_simulation(problem, wave)} : std::vector<Check>();
  }

  Frame perturbation_frame(const WaveProblem& problem, const Wave& /*wave*/) const override {
    return {0, Domain::between_walls(problem.layout())};
  }

 protected:
  /// Holds the totals and the other freedoms that the start has, as far as the solution has them.
  Wave find_from(const WaveProblem& problem, Wave start, Observer& observer) const;
};

}  // namespace shiftback

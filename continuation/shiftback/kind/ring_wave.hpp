#pragma once

#include <shiftback/kind/steady_state.hpp>

namespace shiftback {

/// The largest range of a field, relative to its scale.
double height_of_train(const WaveProblem& problem, ConstSpan state);

/// Whether no field varies by more than a trace of its scale.
bool is_uniform(const WaveProblem& problem, ConstSpan state);

/// A state on a ring: a wave train, whose speed is an unknown and is zero for a standing pattern,
/// or a uniform state. Both keep their totals, as a steady state between walls does.
class RingWave : public SteadyState {
 public:
  void check_settings(const WaveProblem& problem, ConstSpan guess) const override;
  void check_speed_can_vary(const WaveProblem& problem, ConstSpan state) const override;
  Wave find(const WaveProblem& problem, Vector guess, Observer& observer) const override;
  std::unique_ptr<WaveClosure> closure(WaveProblem problem, const Wave& wave) const override;
  NeutralModes invariances(const WaveProblem& problem, const Wave& wave) const override;

  NeutralModes movable_parts(const WaveProblem& /*problem*/, ConstSpan /*state*/) const override {
    return {};
  }

  bool translates(const WaveProblem& problem, const Wave& wave) const override {
    return !is_uniform(problem, wave.state);
  }

  std::optional<std::string> end_of_branch(const WaveProblem& problem, const Wave& from,
                                           const Wave& to, double heading) const override;
  void check_state(const WaveProblem& problem, ConstSpan state) const override;
  std::vector<Check> checks(const WaveProblem& problem, const Wave& wave,
                            bool simulates) const override;

  Frame perturbation_frame(const WaveProblem& problem, const Wave& wave) const override {
    return {translates(problem, wave) ? wave.speed : 0, problem.closed_domain()};
  }
};

}  // namespace shiftback

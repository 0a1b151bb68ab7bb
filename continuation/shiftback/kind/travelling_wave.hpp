#pragma once

#include <shiftback/kind/wave_kind.hpp>

namespace shiftback {

/// What all waves share that move between two uniform states.
class TravellingWave : public WaveKind {
 public:
  void check_settings(const WaveProblem& problem, ConstSpan guess) const override;
  void check_speed_can_vary(const WaveProblem& problem, ConstSpan state) const override;
  Wave find(const WaveProblem& problem, Vector guess, Observer& observer) const override;

  /// A uniform state solves the equations at every speed, but it is no wave.
  void check_state(const WaveProblem& problem, ConstSpan state) const override;

  std::vector<Warning> profile_warnings(const WaveProblem& problem,
                                        const Wave& wave) const override;
  std::optional<double> critical_crossing(const WaveProblem& problem, const std::string& parameter,
                                          const Wave& from, const Wave& to) const override;
  Frame perturbation_frame(const WaveProblem& problem, const Wave& wave) const override;
  std::optional<std::array<Vector, 2>> far_states(const WaveProblem& problem,
                                                  const Wave& wave) const override;

 protected:
  /// Whether the wave near this state invades an unstable one.
  static bool invades(const WaveProblem& problem, ConstSpan state);

 private:
  /// From a start that has no speed yet.
  virtual Wave find_from(const WaveProblem& problem, Wave start, Observer& observer) const = 0;
};

}  // namespace shiftback

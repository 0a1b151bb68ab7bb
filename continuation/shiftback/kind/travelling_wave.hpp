#pragma once

#include <shiftback/kind/wave_kind.hpp>

namespace shiftback {

/// A guess as a wave with the leading end that its far states impose, or else the right one.
Wave as_wave(const WaveProblem& problem, ConstSpan guess);

/// What all waves share that move between two uniform states.
class TravellingWave : public WaveKind {
 public:
  void check_settings(const WaveProblem& problem, ConstSpan guess) const override;
  void check_speed_can_vary(const WaveProblem& problem, ConstSpan state) const override;
  /// Stretches a front to the given states, if that behind is one of them.
  Vector adapted(const WaveProblem& problem, ConstSpan guess) const override;

  /// Tries the likelier orientation first.
  Wave find(const WaveProblem& problem, Vector guess, Observer& observer) const override;

  /// A uniform state solves the equations at every speed, but it is no wave.
  NeutralModes invariances(const WaveProblem& problem, const Wave& wave) const override;
  void check_state(const WaveProblem& problem, ConstSpan state) const override;

  std::vector<Warning> profile_warnings(const WaveProblem& problem,
                                        const Wave& wave) const override;
  std::vector<Check> checks(const WaveProblem& problem, const Wave& wave,
                            bool simulates) const override;
  std::optional<double> critical_crossing(const WaveProblem& problem, const std::string& parameter,
                                          const Wave& from, const Wave& to) const override;
  Frame perturbation_frame(const WaveProblem& problem, const Wave& wave) const override;
  std::optional<std::array<Vector, 2>> far_states(const WaveProblem& problem,
                                                  const Wave& wave) const override;

 protected:
  /// Whether the wave near this state invades an unstable one.
  static bool invades(const WaveProblem& problem, ConstSpan state);

  /// Throws ComputationError if the wave does not.
  static double critical_speed(const WaveProblem& problem, const Wave& wave);

 private:
  std::optional<std::string> far_field_warning(const WaveProblem& problem,
                                               const Wave& wave) const override;

  /// The speed of a start that has its orientation, unless that must be estimated.
  virtual std::optional<double> set_speed(const WaveProblem& /*problem*/,
                                          const Wave& /*start*/) const {
    return std::nullopt;
  }

  /// From a start that has both.
  virtual Wave find_from(const WaveProblem& problem, const Wave& start, Observer& observer) const;

  Wave find_towards(const WaveProblem& problem, Wave start, Side leading,
                    std::optional<double> estimate, Observer& observer) const;
};

}  // namespace shiftback

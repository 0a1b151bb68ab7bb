#pragma once

#include <shiftback/kind/travelling_wave.hpp>

namespace shiftback {

/// The wave that steep initial data form: a pulled or a pushed front if the state that it moves
/// into is unstable, and otherwise one with a free speed. A branch passes from each to the next.
class SelectedWave : public TravellingWave {
 public:
  void check_settings(const WaveProblem& problem, ConstSpan guess) const override;
  std::unique_ptr<WaveClosure> closure(WaveProblem problem, const Wave& wave) const override;

 private:
  std::optional<double> set_speed(const WaveProblem& problem, const Wave& start) const override;
  Wave find_from(const WaveProblem& problem, const Wave& start, Observer& observer) const override;
  std::optional<std::string> speed_warning(const WaveProblem& problem,
                                           const Wave& wave) const override;
};

}  // namespace shiftback

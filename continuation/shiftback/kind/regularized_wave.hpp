#pragma once

#include <shiftback/kind/travelling_wave.hpp>

namespace shiftback {

/// The paper's formulation: a given speed, which a further term corrects, between no-flux walls.
class RegularizedWave : public TravellingWave {
 public:
  void check_settings(const WaveProblem& problem, ConstSpan guess) const override;
  void check_speed_can_vary(const WaveProblem& problem, ConstSpan state) const override;
  std::unique_ptr<WaveClosure> closure(WaveProblem problem, const Wave& wave) const override;

  Frame perturbation_frame(const WaveProblem& problem, const Wave& wave) const override;
  Domain simulation_domain(const WaveProblem& problem, const Wave& /*wave*/) const override {
    return Domain::between_walls(problem.layout());
  }

 private:
  std::optional<double> set_speed(const WaveProblem& problem, const Wave& start) const override;
  std::optional<std::string> speed_warning(const WaveProblem& problem,
                                           const Wave& wave) const override;
};

}  // namespace shiftback

#pragma once

#include <shiftback/kind/travelling_closure.hpp>
#include <shiftback/kind/travelling_wave.hpp>

namespace shiftback {

/// A pulse, a front into a stable state or a strongly pushed one: the extra unknown is the speed.
class FreeSpeed : public TravellingClosure {
 public:
  using TravellingClosure::TravellingClosure;

  Vector extras_of(const Wave& wave) override { return {wave.speed}; }
  Vector weights(const WaveVariables& at) override;
  Frame frame(const WaveVariables& at) override { return frame_at(at, at.extras[0]); }
  std::vector<Border> borders(const WaveVariables& /*at*/, const WaveMap& map) override {
    return {phase_border(speed_column(map))};
  }
  void describe(const WaveVariables& at, Wave& wave) override;
  std::optional<Orientation> turned(const Wave& wave) override;
};

/// A wave whose speed is an unknown, whatever the states around it.
class FreeWave : public TravellingWave {
 public:
  std::unique_ptr<WaveClosure> closure(WaveProblem problem, const Wave& wave) const override;

 private:
  std::optional<std::string> speed_warning(const WaveProblem& problem,
                                           const Wave& wave) const override;
};

}  // namespace shiftback

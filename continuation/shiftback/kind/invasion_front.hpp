#pragma once

#include <shiftback/far/leading_edge.hpp>
#include <shiftback/kind/travelling_closure.hpp>
#include <shiftback/kind/travelling_wave.hpp>

namespace shiftback {

/// A front into an unstable state exists at every speed, and takes no boundary condition at its
/// leading edge. The extra unknown is a flux of the invading field through that end, which
/// stands in for that condition.
class OpenEdge : public TravellingClosure {
 public:
  OpenEdge(WaveProblem problem, const Wave& wave)
      : TravellingClosure(std::move(problem), wave), invader_(invasion_at(wave.parameters).field) {}

  Vector extras_of(const Wave& wave) override { return {wave.source}; }
  Vector weights(const WaveVariables& /*at*/) override { return {0}; }
  Frame frame(const WaveVariables& at) override { return frame_at(at, set_speed(at)); }
  void add_term(const WaveVariables& at, Span rate) override {
    add_scaled(rate, at.extras[0], source_column(at));
  }
  std::vector<Border> borders(const WaveVariables& at, const WaveMap& /*map*/) override {
    return {phase_border(source_column(at))};
  }
  void describe(const WaveVariables& at, Wave& wave) override;

 protected:
  std::optional<Index> open_field() override { return invader_; }
  double invader_ahead(const Parameters& parameters) {
    return far().leading_state(parameters)[invader_];
  }
  Vector source_column(const WaveVariables& at);

  /// Positive if the edge falls more slowly than the critical exponential.
  double slowness(const WaveVariables& at);

 private:
  Index invader_;
};

/// A front at the speed that the settings give.
class PrescribedFront : public TravellingWave {
 public:
  void check_settings(const WaveProblem& problem, ConstSpan guess) const override;
  std::unique_ptr<WaveClosure> closure(WaveProblem problem, const Wave& wave) const override;

 private:
  bool has_set_speed() const override { return true; }
  std::optional<double> set_speed(const WaveProblem& problem, const Wave& start) const override;
};

/// A front at the linear spreading speed.
class CriticalFront : public TravellingWave {
 public:
  void check_settings(const WaveProblem& problem, ConstSpan guess) const override;
  std::unique_ptr<WaveClosure> closure(WaveProblem problem, const Wave& wave) const override;

 private:
  bool has_set_speed() const override { return true; }
  std::optional<double> set_speed(const WaveProblem& problem, const Wave& start) const override;
  std::optional<std::string> speed_warning(const WaveProblem& problem,
                                           const Wave& wave) const override;
};

}  // namespace shiftback

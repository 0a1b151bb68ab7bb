#pragma once

#include <shiftback/wave/leading_edge.hpp>
#include <shiftback/wave/travelling_closures.hpp>

namespace shiftback {

/// A front into an unstable state exists at every speed, and takes no boundary condition at its
/// leading edge. The extra unknown is a flux of the invading field through the far wall, which
/// stands in for that condition.
class OpenEdge : public TravellingClosure {
 public:
  explicit OpenEdge(const WaveProblem& problem)
      : TravellingClosure(problem), invader_(invasion_at(problem.parameters).field) {}

  Vector extras_of(const Wave& wave) override { return {wave.source}; }
  Vector weights(const WaveVariables& /*at*/) override { return {0}; }
  Frame frame(const WaveVariables& at) override { return frame_at(at, set_speed(at)); }
  void add_term(const WaveVariables& at, Span rate) override {
    add_scaled(rate, at.extras[0], source_column(at));
  }
  std::vector<Border> borders(const WaveVariables& at, const ShiftBackMap& /*map*/) override {
    return {phase_border(source_column(at))};
  }
  void describe(const WaveVariables& at, Wave& wave) override;
  double validity(const WaveVariables& at) override;

 protected:
  std::optional<Index> open_field() override { return invader_; }
  double invader_ahead(const Parameters& parameters) const {
    return problem().ahead(parameters)[invader_];
  }
  Vector source_column(const WaveVariables& at);

 private:
  double slowness(const WaveVariables& at);

  Index invader_;
};

/// A pushed front: of all those fronts, the one whose edge is a single steep exponential. Its decay
/// rate is a second extra unknown, and gives the speed. The length of the domain plays no part, and
/// the equations stay regular where the front turns pulled.
class SteepEdge : public OpenEdge {
 public:
  using OpenEdge::OpenEdge;

  Vector extras_of(const Wave& wave) override;
  Vector weights(const WaveVariables& at) override;
  void set_reference(const Parameters& parameters, ConstSpan state) override;
  Frame frame(const WaveVariables& at) override;
  Vector conditions(const WaveVariables& at) override;
  std::vector<Border> borders(const WaveVariables& at, const ShiftBackMap& map) override;
  void describe(const WaveVariables& at, Wave& wave) override;
  double validity(const WaveVariables& at) override;

 private:
  std::optional<LeadingEdge> tail_;
};

}  // namespace shiftback

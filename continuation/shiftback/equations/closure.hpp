#pragma once

#include <shiftback/map/shift_back_map.hpp>
#include <shiftback/result/wave.hpp>
#include <shiftback/solver/band_preconditioner.hpp>

namespace shiftback {

/// The values that the equations of a wave are evaluated at.
struct WaveVariables {
  Parameters parameters;
  double given_speed = 0;  ///< where the speed is prescribed
  ConstSpan state;
  ConstSpan extras;
  ConstSpan forces;              ///< along the neutral modes
  std::optional<double> length;  ///< if that is varied
};

/// What makes U = shift(step(U)) a regular system for one sort of wave: some extra unknowns, and as
/// many conditions. The base class adds none, and so is that of a steady state between walls, or a
/// uniform one on a ring.
class WaveClosure {
 public:
  explicit WaveClosure(WaveProblem problem) : problem_(std::move(problem)) {}
  virtual ~WaveClosure() = default;

  const WaveProblem& problem() const { return problem_; }

  virtual Vector extras_of(const Wave& /*wave*/) { return {}; }

  /// The weight of each extra unknown in the arclength.
  virtual Vector weights(const WaveVariables& /*at*/) { return {}; }

  /// Anchors the conditions at a point near the solution.
  virtual void set_reference(const WaveVariables& /*at*/) {}

  virtual Frame frame(const WaveVariables& /*at*/) { return {0, problem_.closed_domain()}; }

  /// After which the wave returns to itself in that frame, unless it stands still there.
  virtual std::optional<double> period(const WaveVariables& /*at*/) { return std::nullopt; }

  /// Adds the closure's own term to (U - shift(step(U))) per unit of time.
  virtual void add_term(const WaveVariables& /*at*/, Span /*rate*/) {}

  /// The derivative of that term by the state, as a multiple of d/dx.
  virtual double slope_factor(const WaveVariables& /*at*/) { return 0; }

  virtual Vector conditions(const WaveVariables& /*at*/) { return {}; }

  /// The derivatives by the extra unknowns as columns, and those of the conditions as rows.
  virtual std::vector<Border> borders(const WaveVariables& /*at*/, const WaveMap& /*map*/) {
    return {};
  }

  virtual std::optional<Pin> pin(ConstSpan /*state*/) { return std::nullopt; }

  /// Fills in what the closure knows of a solution; `wave.speed` comes as that of the frame.
  virtual void describe(const WaveVariables& at, Wave& wave) {
    wave.motion = Motion::none;
    wave.walls = {problem_.stepper->wall_values(at.parameters, Side::left),
                  problem_.stepper->wall_values(at.parameters, Side::right)};
  }

  /// For the selected speed: positive while this is the closure that gives it.
  virtual double validity(const WaveVariables& /*at*/) { return 1; }

  /// If a solution has come to move the other way, the orientation that suits it.
  virtual std::optional<Orientation> turned(const Wave& /*wave*/) { return std::nullopt; }

  /// Where the validity ends: the wave to set up the next closure from.
  struct Handover {
    Wave wave;
    bool is_transition = false;  ///< between pulled and pushed
  };
  virtual Handover hand_over(Wave wave) { return {std::move(wave)}; }

 protected:
  const Layout& layout() const { return problem_.layout(); }

 private:
  WaveProblem problem_;
};

}  // namespace shiftback

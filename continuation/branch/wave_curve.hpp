#pragma once

#include <shiftback/branch/curve.hpp>
#include <shiftback/wave/wave_equations.hpp>

namespace shiftback {

/// The waves of a problem as one parameter varies. Each is the reference of the phase condition for
/// the next.
class WaveCurve : public Curve {
 public:
  WaveCurve(const WaveProblem& problem, const Wave& start, const std::string& varied);

  WaveEquations& equations() { return equations_; }

  std::shared_ptr<const Evaluation> evaluate(ConstSpan point) override {
    return equations_.evaluate(point);
  }
  double tolerance() const override { return equations_.tolerance(); }

  /// Each field counts by its mean square change, relative to its range, and a free speed relative
  /// to itself or, for a slow wave, to the speed that its width and its reactions suggest.
  Vector centre_on(const Solution& solution) override;

 private:
  WaveEquations equations_;
  double first_amplitude_;
  double natural_speed_;
};

}  // namespace shiftback

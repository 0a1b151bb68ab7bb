#pragma once

#include <shiftback/equations/closure.hpp>

#include <memory>

namespace shiftback {

/// Of a field's scale: an oscillation that is smaller is what the solver left of none.
inline constexpr double trace_of_oscillation = 1e-5;

/// How a modulated wave changes in its frame, but for any translation; relative to the scales of
/// its fields. Throws Collapse if it does not change within this time.
Vector change_of_shape(const WaveProblem& problem, const Parameters& parameters, const Frame& frame,
                       ConstSpan state, bool translates, double time);

/// Adds the period to the unknowns of another closure. Its condition picks the instant at which the
/// wave is nearest to the reference.
class ModulatedClosure : public WaveClosure {
 public:
  ModulatedClosure(WaveProblem problem, std::unique_ptr<WaveClosure> in_space)
      : WaveClosure(std::move(problem)), in_space_(std::move(in_space)) {}

  Vector extras_of(const Wave& wave) override;
  Vector weights(const WaveVariables& at) override;
  void set_reference(const WaveVariables& at) override;
  Frame frame(const WaveVariables& at) override { return in_space_->frame(without_period(at)); }
  std::optional<double> period(const WaveVariables& at) override;
  Vector conditions(const WaveVariables& at) override;
  std::vector<Border> borders(const WaveVariables& at, const WaveMap& map) override;
  void describe(const WaveVariables& at, Wave& wave) override;
  double validity(const WaveVariables& at) override {
    return in_space_->validity(without_period(at));
  }
  std::optional<Orientation> turned(const Wave& wave) override { return in_space_->turned(wave); }

 private:
  static WaveVariables without_period(WaveVariables at) {
    at.extras = at.extras.first(at.extras.size() - 1);
    return at;
  }

  /// The problem with the length of a point, if that is varied.
  WaveProblem problem_at(const WaveVariables& at) const {
    return at.length ? problem().on(problem().mesh().stretched_to(*at.length)) : problem();
  }

  std::unique_ptr<WaveClosure> in_space_;
  double reference_period_ = 0;
  Vector row_;  ///< of the condition
  double offset_ = 0;
};

}  // namespace shiftback

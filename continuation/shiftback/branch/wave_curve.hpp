#pragma once

#include <shiftback/branch/curve.hpp>
#include <shiftback/equations/wave_equations.hpp>
#include <shiftback/result/branch_point.hpp>

namespace shiftback {

/// The waves of a problem as a parameter varies. Each is the reference of the conditions for the
/// next.
class WaveCurve : public Curve {
 public:
  /// `here` is a wave of the curve.
  WaveCurve(const WaveProblem& problem, const Wave& here, std::vector<Varied> varied);

  std::shared_ptr<const Evaluation> evaluate(ConstSpan point) override {
    return equations_.evaluate(point);
  }
  double tolerance() const override { return equations_.tolerance(); }
  double least_tolerance() const override { return equations_.least_tolerance(); }
  const WaveProblem& problem() const { return equations_.problem(); }

  /// Each field counts by its mean square change, relative to its range.
  Vector centre_on(const Solution& solution) override;

  double parameter_scale(double value) const override {
    return equations_.varied().back().scale_at(value);
  }

  /// Lets the problem's scale of a field come down with it, where it shrinks over decades. One that
  /// is about to pass through zero keeps its scale.
  void adapt_scales(const CurvePoint& at);

  /// The other way, at the start: a field that happens to be passing through zero there gets a
  /// scale from its change. Returns whether any did.
  bool widen_scales(const CurvePoint& at);

  virtual Vector point_of(const Wave& wave) { return equations_.point_of(wave); }
  virtual BranchPoint describe(const Solution& solution) {
    return {.wave = equations_.wave_at(solution)};
  }

  /// How fast the speed changes along the tangent of a plain branch.
  double speed_slope(const CurvePoint& at);

  /// The same curve for the problem on another mesh, where `here` nearly lies on it. It may bring
  /// that nearer.
  virtual std::unique_ptr<WaveCurve> on(const WaveProblem& other, BranchPoint& here) const {
    return std::make_unique<WaveCurve>(other, here.wave, varied());
  }

  /// Their values end each point, but for an extra unknown before the last.
  const std::vector<Varied>& varied() const { return equations_.varied(); }

  bool varies_length() const {
    return std::ranges::count(varied(), length_name, &Varied::name) > 0;
  }

  /// For each parameter of the problem; zero for one that stays.
  Vector parameter_ranges() const;

  /// Positive while the closure that the curve began with is the right one.
  virtual double validity(ConstSpan point) { return equations_.validity(point); }

  WaveClosure& closure() { return equations_.closure(); }

  /// Whether the curve holds all waves, so that it folds where it turns and can change its closure.
  virtual bool is_plain_branch() const { return true; }

 protected:
  WaveEquations& equations() { return equations_; }

 private:
  WaveEquations equations_;
};

}  // namespace shiftback

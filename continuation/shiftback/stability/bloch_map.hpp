#pragma once

#include <shiftback/stability/weighted_map.hpp>

namespace shiftback {

/// The map of a train on perturbations that gain the phase `twist` from one period to the next.
/// They are complex; see `doubled`. So it has the multipliers of that twist, and of its opposite.
/// Those that only change their sign are real.
class BlochMap : public LinearStep {
 public:
  /// The problem and the map of the ring must outlive it.
  BlochMap(const WaveProblem& problem, const WeightedMap& ring, double twist)
      : problem_(problem), ring_(ring), twist_(twist) {}

  bool is_real() const { return std::abs(std::sin(twist_)) < 1e-12 && std::cos(twist_) < 0; }

  Index size() const override { return (is_real() ? 1 : 2) * ring_.size(); }
  Space space() const override;
  double duration() const override { return ring_.duration(); }
  void apply(ConstSpan in, Span out) const override;

  /// The same on complex states, even if it is real.
  void apply_complex(ConstSpan in, Span out) const;

  LinearMap resolvent(double pole, double tolerance, Gmres& gmres,
                      Observer& observer) const override;

  /// Of an eigenvalue of this map and its conjugate, those that belong to the twist itself.
  std::vector<Complex> own_rates(const Eigenvalue& value) const;

 private:
  const WaveProblem& problem_;
  const WeightedMap& ring_;
  double twist_;
};

}  // namespace shiftback

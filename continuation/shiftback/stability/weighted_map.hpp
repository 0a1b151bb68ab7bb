#pragma once

#include <shiftback/map/period_map.hpp>
#include <shiftback/map/shift_back_map.hpp>
#include <shiftback/result/stability.hpp>
#include <shiftback/solver/system.hpp>
#include <shiftback/stability/linear_step.hpp>

namespace shiftback {

/// The norm in which perturbations are measured: exp(rate (x - front)) v, with a rate for each
/// side. It leaves the eigenvalues of a finite domain as they are, but makes them well conditioned.
struct Weighting {
  Vector scales;  ///< by which each field is divided
  Index front = 0;
  Vector behind;  ///< per field
  Vector ahead;

  /// Perturbations vanish where the exponent would pass this, as if the domain ended there. With
  /// a matrix or exact products, it keeps a weight, its inverse and their squares within the range
  /// of a double. With differences, it keeps the weight from magnifying their error to matter.
  static double largest_exponent(const WaveProblem& problem) {
    return has_local_errors(problem) ? 250
                                     : -0.27 * std::log(problem.stepper->linearization_error());
  }

  /// Whether the error of a product is small wherever the perturbation is.
  static bool has_local_errors(const WaveProblem& problem) {
    return problem.stepper->is_linearization_exact() ||
           (!problem.wave.is_modulated && problem.can_assemble());
  }

  double exponent(const Grid& grid, Index f, Index site) const {
    return (site < front ? behind : ahead)[f] * (site - front) * grid.dx;
  }
};

/// The shift-back map L, linearised about a wave, on weighted perturbations that vanish where the
/// frame's inflow is.
///
/// If the wave has a speed of its own, its translation is projected out, as the speed and the phase
/// condition do in the equations of the wave. So are any other neutral modes. What is left has
/// every other eigenvalue, even one that passes through zero.
///
/// For a modulated wave L is the map over its period, and its phase is one more neutral mode.
class WeightedMap : public LinearStep {
 public:
  WeightedMap(const WaveProblem& problem, const Wave& wave, const Weighting& weighting,
              const NeutralModes& modes = {});

  Index size() const override { return problem_.layout().size(); }
  Space space() const override { return problem_.layout().space(); }
  double duration() const override { return whole_map().duration(); }
  bool spans_period() const override { return over_period_.has_value(); }

  /// What is projected out. The directions are orthonormal.
  struct Neutral {
    EigenvalueKind kind;
    Vector direction;
  };
  const std::vector<Neutral>& neutral() const { return neutral_; }

  /// Band matrices on the window with L ~ shift denominator^-1, in the weight.
  struct Approximation {
    BandMatrix shift;
    BandMatrix denominator;
  };
  const std::optional<Approximation>& approximation() const { return approximation_; }

  /// How far L misses a product that the stepper itself takes, per unit of time.
  double mismatch() const { return map_.mismatch() / duration(); }

  /// The product with L, translation and all.
  void apply(ConstSpan in, Span out) const override;

  /// On a ring: the same for a perturbation of the whole line. That is the sum of these states,
  /// continued periodically, each times its factor. A site beyond the ring lies whole turns away.
  struct Part {
    ConstSpan state;
    std::function<double(Index site, Index turns)> factor;
  };
  void apply_on_line(std::initializer_list<Part> parts, Span out) const;

  /// The Rayleigh quotient of the wave's slope as a rate, without the weight and away from the
  /// ends.
  double rate_of_slope(const Vector& scales) const;

  Vector project(Span perturbation) const override;
  LinearMap resolvent(double pole, double tolerance, Gmres& gmres,
                      Observer& observer) const override;

 private:
  const WaveMap& whole_map() const {
    return over_period_ ? static_cast<const WaveMap&>(*over_period_) : map_;
  }

  const WaveProblem& problem_;
  ShiftBackMap map_;
  std::optional<PeriodMap> over_period_;
  Vector weights_;  ///< per entry of a state; zero where perturbations vanish
  Vector inverse_weights_;
  std::vector<Neutral> neutral_;
  std::optional<Approximation> approximation_;
  mutable Vector unweighted_;
  mutable Vector on_line_;
};

}  // namespace shiftback

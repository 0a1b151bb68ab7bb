#pragma once

#include <shiftback/algebra/vector.hpp>
#include <shiftback/result/check.hpp>

#include <array>
#include <optional>
#include <string>

namespace shiftback {

enum class EigenvalueKind {
  translation,  ///< the wave moved along; zero, and no instability
  point,        ///< belongs to the wave itself
  continuum,    ///< a slice of the far field's spectrum, or an effect of a wall
  conserved,    ///< a change of a conserved total; zero, and no instability
  symmetry,     ///< the same for a continuous symmetry
  phase         ///< a modulated wave a little later
};

inline bool is_neutral(EigenvalueKind kind) {
  return kind != EigenvalueKind::point && kind != EigenvalueKind::continuum;
}

enum class Verdict { stable, convectively_unstable, marginal, unstable, unknown };

inline std::string_view name_of(EigenvalueKind kind) {
  constexpr std::array names{"translation", "point", "continuum", "conserved", "symmetry", "phase"};
  return names.at(static_cast<std::size_t>(kind));
}

inline std::string_view name_of(Verdict verdict) {
  constexpr std::array names{"stable", "convectively-unstable", "marginal", "unstable", "unknown"};
  return names.at(static_cast<std::size_t>(verdict));
}

struct Eigenvalue {
  Complex rate;         ///< lambda, with perturbations that grow as exp(lambda t)
  Complex multiplier;   ///< of the shift-back map, over the period if the wave has one
  double residual = 0;  ///< |L v - multiplier v| per unit of time, for |v| = 1 in the weight
  EigenvalueKind kind = EigenvalueKind::point;
  std::vector<Complex>
      function;  ///< the weighted eigenfunction, as a state; its largest entry is 1
};

inline Eigenvalue conjugate_of(Eigenvalue value) {
  value.rate = std::conj(value.rate);
  value.multiplier = std::conj(value.multiplier);
  for (Complex& entry : value.function) entry = std::conj(entry);
  return value;
}

/// What the uniform state on one side of a wave contributes to the spectrum.
struct FarSpectrum {
  double weight = 0;          ///< perturbations on this side are measured as exp(weight x) v
  double essential_edge = 0;  ///< the largest real part, without the weight
  double weighted_edge = 0;   ///< the same in the weight
  double absolute_edge = 0;   ///< the part that no weight removes

  /// Points with imaginary parts of one sign or the other; only for a full report.
  std::vector<Complex> essential;
  std::vector<Complex> absolute;

  Vector field_weights;  ///< `weight`, but for fields that need one of their own
};

struct FarSpectra {
  FarSpectrum behind;
  FarSpectrum ahead;

  double essential_edge() const { return std::max(behind.essential_edge, ahead.essential_edge); }
  double weighted_edge() const { return std::max(behind.weighted_edge, ahead.weighted_edge); }
  double absolute_edge() const { return std::max(behind.absolute_edge, ahead.absolute_edge); }
};

/// How a periodic wave responds on the whole line, to perturbations exp(i k x) p(x) with p
/// periodic. The long ones have the rates -i k (group_velocity - speed) - phase_diffusion k^2.
struct Sidebands {
  double group_velocity = 0;  ///< in the laboratory frame
  double phase_diffusion = 0;

  /// The least of -Re(rate) / k^2 over all wave numbers, with 2 sin(k length / 2) / length for k.
  /// It is negative if any sideband grows, and never exceeds the phase diffusion.
  double least_damping = 0;
  double least_damped = 0;  ///< the wave number that has it
  double resolution = 0;    ///< a smaller damping counts as zero

  struct Mode {
    double wave_number;  ///< from 0 to pi / length; the others are their conjugates
    Complex rate;
  };
  Mode fastest{};  ///< the one that grows fastest, if any does
  std::vector<Mode> spectrum;
};

struct Stability {
  Verdict verdict = Verdict::unknown;
  std::string reason;      ///< in whole sentences
  int unstable_count = 0;  ///< point eigenvalues right of the axis; a pair counts twice
  std::vector<Eigenvalue> eigenvalues;  ///< by falling real part
  std::optional<FarSpectra> far;        ///< a steady state between walls has none
  double rate_scale = 1;                ///< how far from zero eigenvalues were ruled out

  std::vector<Check> checks;
  double resolution = 0;  ///< eigenvalues that are closer count as equal

  /// On a ring, the verdict on perturbations that fit it. That of a train is on the whole line.
  std::optional<Verdict> ring_verdict;
  std::optional<Sidebands> sidebands;  ///< a uniform state has none

  /// Of a modulated wave. The multipliers are then Floquet's, and the imaginary parts of the rates
  /// lie within pi / period of zero.
  std::optional<double> period;

  /// Whether those that were found can be trusted, even if others may be missing.
  bool has_sound_eigenvalues() const {
    return std::ranges::all_of(checks, [](const Check& check) {
      return check.passed() || check.name == "search" || check.name == "continuum" ||
             check.name == "far field" || check.name == "sidebands";
    });
  }

  bool has_zero_eigenvalue() const { return zero_count() > 0; }

  /// At a located point, a smaller eigenvalue is zero.
  double near_zero() const { return 1e-4 * rate_scale + resolution; }

  /// Whether one is so near the axis that its side is uncertain.
  bool has_neutral_rate() const {
    return std::ranges::any_of(point_rates(),
                               [&](Complex rate) { return std::abs(rate.real()) < near_zero(); });
  }

  int zero_count() const { return count_at(0); }

  /// The point eigenvalues at i frequency, to within the error of a located point.
  int count_at(double frequency) const {
    return static_cast<int>(std::ranges::count_if(point_rates(), [&](Complex rate) {
      return std::abs(rate - Complex(0, frequency)) < near_zero();
    }));
  }

  /// The rates of the point eigenvalues, in the same order.
  std::vector<Complex> point_rates() const {
    std::vector<Complex> rates;
    for (const Eigenvalue& value : eigenvalues) {
      if (value.kind == EigenvalueKind::point) rates.push_back(value.rate);
    }
    return rates;
  }
};

}  // namespace shiftback

#pragma once

#include <shiftback/result/branch_point.hpp>
#include <shiftback/stability/weighted_map.hpp>

namespace shiftback {

/// The imaginary part of the rate that crosses the axis at a BP, HB, PD or TR; none at any other
/// point.
std::optional<double> critical_frequency(const BranchPoint& point);

/// The eigenvalue that is on the axis at a special point.
struct CriticalMode {
  /// The one nearest to i frequency. Throws ComputationError if the wave has none there.
  CriticalMode(const WaveProblem& problem, const Wave& wave, double frequency, Observer& observer);

  /// The same, from a spectrum that is at hand.
  CriticalMode(const WaveProblem& problem, const Wave& wave, double frequency,
               const Stability& found);

  /// The eigenfunction in the scales of the fields. It has no weight, but for tails in which that
  /// would only magnify its error.
  std::vector<Complex> unweighted(const Layout& layout) const;

  Complex rate;
  Weighting weighting;
  std::vector<Complex> function;  ///< in that, of length 1
};

}  // namespace shiftback

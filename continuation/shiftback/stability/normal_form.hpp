#pragma once

#include <shiftback/problem/problem.hpp>
#include <shiftback/result/observer.hpp>

namespace shiftback {

/// The coefficient k of the equation da/dt = rate a + k a^3, which the amplitude of the critical
/// mode obeys at a Hopf point or a pitchfork. An amplitude of 1 changes a field by its scale. It
/// comes from the shift-back map at small amplitudes, and needs no second or third derivative of a
/// model.
struct CubicTerm {
  double value = 0;
  double error = 0;  ///< by how much two amplitudes differ, or what noise may do

  /// None unless the sign is clear.
  std::optional<Criticality> criticality() const {
    if (!(std::abs(value) > 3 * error)) return std::nullopt;
    return value < 0 ? Criticality::supercritical : Criticality::subcritical;
  }
};

/// By harmonic balance. `function` need only resemble the eigenfunction, in the scales of the
/// fields. None for a front into an unstable state, whose eigenfunction is small only in a weight,
/// or if a solve fails.
std::optional<CubicTerm> cubic_term_at_hopf(const WaveProblem& problem, const Wave& wave,
                                            double frequency, const std::vector<Complex>& function,
                                            Observer& observer);

/// At a simple branch point. None if a quadratic term makes it no pitchfork, or if a solve fails.
std::optional<CubicTerm> cubic_term_at_pitchfork(const WaveProblem& problem, const Wave& wave,
                                                 Observer& observer);

/// That of a located point, if it has one. A Hopf point needs its stability.
std::optional<Criticality> criticality_of(const WaveProblem& problem, const BranchPoint& point,
                                          Observer& observer);

}  // namespace shiftback

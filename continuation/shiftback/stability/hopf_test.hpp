#pragma once

#include <shiftback/solver/linear_solver.hpp>
#include <shiftback/stability/complex_states.hpp>

namespace shiftback {

/// A complex number that is zero where i frequency is an eigenvalue of a wave, and smooth near
/// there: the h of the bordered system (multiplier - L) v + h b = 0, <b, v> = 1.
class HopfTest {
 public:
  /// `wave` has an eigenvalue near i frequency.
  HopfTest(const WaveProblem& problem, const Wave& wave, double frequency, Observer& observer);

  /// Per unit of time, so that it is about the distance to the eigenvalue.
  Complex value(const Wave& wave, double frequency) {
    return solve(wave, frequency).h / problem_.stepper->duration();
  }

  /// Takes the eigenfunction here as the b of the next solves.
  void centre_on(const Wave& wave, double frequency);

  /// That b, in the scales of the fields and in a weight.
  const std::vector<Complex>& function() const { return border_; }

 private:
  BorderedSolution solve(const Wave& wave, double frequency);

  const WaveProblem& problem_;
  Observer& observer_;
  Gmres gmres_;
  Weighting weighting_;
  std::vector<Complex> border_;
};

}  // namespace shiftback

#pragma once

#include <shiftback/stability/eigenvalue_search.hpp>

namespace shiftback {

/// The Bloch spectrum of a train. Its methods throw ComputationError if a search falls short.
class SidebandSearch {
 public:
  /// The problem and the map of the ring must outlive it. No rate in the region is missed.
  SidebandSearch(const WaveProblem& problem, const WeightedMap& ring,
                 EigenvalueSearch::Region region, double tolerance, Gmres& gmres,
                 Observer& observer);

  /// Just the group velocity and the phase diffusion.
  Sidebands long_waves(double speed);

  /// Adds what so many wave numbers show, at equal distances up to pi / length, and more around the
  /// least damped. At each it seeks `wanted` rates at least. Those below `noise` do not grow.
  void add_survey(Sidebands& found, int samples, int wanted, double noise);

  /// The same for one wave number, whose damping it returns.
  double add_sample(Sidebands& found, double k, int wanted, double noise);

  /// The rightmost at a wave number, by falling real part.
  std::vector<Complex> rates_at(double wave_number, int wanted);

 private:
  Sidebands by_solvability();
  Sidebands from_small_wave_numbers();

  const WaveProblem& problem_;
  const WeightedMap& ring_;
  EigenvalueSearch::Region region_;
  double tolerance_;
  Gmres& gmres_;
  Observer& observer_;
  double length_;
  int steps_ = 0;  ///< of the latest search
};

}  // namespace shiftback

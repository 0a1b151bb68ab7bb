#pragma once

#include <shiftback/problem/problem.hpp>
#include <shiftback/result/observer.hpp>
#include <shiftback/result/stability.hpp>
#include <shiftback/solver/gmres.hpp>

namespace shiftback {

struct StabilityOptions {
  /// How many eigenvalues to report, beside any more unstable ones. With 0, only those that decide
  /// the verdict are sought, and the far-field spectra are not traced.
  int count = 8;

  /// In place of the weights that move the far-field spectra farthest to the left.
  std::optional<double> weight_behind;
  std::optional<double> weight_ahead;

  /// About the accuracy of the eigenvalues, relative to the rates of the model.
  double tolerance = 1e-9;

  /// The wave is a located fold, Hopf or branch point. What is left of the real part of the
  /// eigenvalue nearest to the axis is then the error of that location.
  bool is_bifurcation = false;

  /// Of a train whose sidebands are known from another mesh: the wave number of the least damped.
  /// Beside the longest, only those are then looked at.
  std::optional<double> sideband;
};

/// Decides the stability of one wave after another, each time starting from the eigenfunctions of
/// the one before. An eigensolver that fails gives the verdict `unknown`, and throws nothing.
class StabilityAnalysis {
 public:
  StabilityAnalysis(WaveProblem problem, Observer& observer)
      : problem_(std::move(problem)), observer_(observer) {}

  Stability of(const Wave& wave, const StabilityOptions& options);

  /// The spectrum of an extrapolated wave in the continuum limit, from that on its own mesh.
  Stability in_limit(const Wave& wave, Stability own, const StabilityOptions& options) const;

  /// Goes on with the problem on another mesh.
  void move_to(WaveProblem problem) {
    problem_ = std::move(problem);
    hint_.clear();
  }

 private:
  Stability attempt(const Wave& wave, const StabilityOptions& options);

  WaveProblem problem_;
  Observer& observer_;
  Gmres gmres_;
  Vector hint_;
  int steps_ = 0;
};

inline Stability stability(const WaveProblem& problem, const Wave& wave,
                           const StabilityOptions& options = {},
                           Observer& observer = no_observer()) {
  return StabilityAnalysis(problem, observer).of(wave, options);
}

/// The rightmost rates of a train's perturbations exp(i wave_number x) p(x), with p periodic, in
/// its own frame and on its own mesh. They come by falling real part, `count` of them or more.
/// Throws ComputationError if one may have been missed.
std::vector<Complex> bloch_rates(const WaveProblem& problem, const Wave& train, double wave_number,
                                 int count = 1);

/// That of Sidebands alone, on the train's own mesh, for a problem that is calibrated.
double phase_diffusion(const WaveProblem& problem, const Wave& train, Observer& observer);

}  // namespace shiftback

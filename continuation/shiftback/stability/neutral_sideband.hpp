#pragma once

#include <shiftback/problem/problem.hpp>
#include <shiftback/result/observer.hpp>
#include <shiftback/solver/gmres.hpp>

namespace shiftback {

/// The top of one curve of the Bloch spectrum, followed from train to train without a search. Its
/// methods take a calibrated problem, and throw ComputationError if they lose it.
class NeutralSideband {
 public:
  /// Near a mode of the trains to come. Its twist is its wave number times the length.
  NeutralSideband(double twist, Complex rate, Observer& observer)
      : top_{twist, rate}, observer_(observer) {}

  /// For the same trains on another mesh.
  NeutralSideband(const NeutralSideband& other)
      : NeutralSideband(other.top_.twist, other.top_.rate, other.observer_) {}
  NeutralSideband& operator=(const NeutralSideband&) = delete;

  double growth(const WaveProblem& problem, const Wave& train) {
    return top_of(problem, train).rate.real();
  }

  /// Starts from the top of this train from now on.
  void centre_on(const WaveProblem& problem, const Wave& train) { top_ = top_of(problem, train); }

 private:
  struct Mode {
    double twist;
    Complex rate;
    std::vector<Complex> function;  ///< empty until it is known
  };

  Mode top_of(const WaveProblem& problem, const Wave& train);

  Mode top_;
  Observer& observer_;
  Gmres gmres_;
};

}  // namespace shiftback

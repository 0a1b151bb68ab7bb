#pragma once

#include <shiftback/problem/problem.hpp>

#include <numbers>

namespace shiftback {

/// The coefficient of exp(2 pi i mode x / length) in a profile on a ring.
template <class Values>
Complex fourier_coefficient(const Values& profile, Index mode) {
  const Index sites = std::ssize(profile);
  const Complex half_turn = std::polar(1.0, -std::numbers::pi * mode / sites);
  Complex factor = half_turn;
  Complex sum;
  for (const auto& value : profile) {
    sum += factor * value;
    factor *= half_turn * half_turn;
  }
  return sum / static_cast<double>(sites);
}

/// How far a pattern has gone round a ring, by the phase of its strongest Fourier mode. It must
/// move by less than half a wave from one look to the next.
class RingPosition {
 public:
  double after(const WaveProblem& problem, ConstSpan state);

 private:
  void choose_mode(const WaveProblem& problem, ConstSpan state);

  Index field_ = 0;
  Index mode_ = 1;
  Complex coefficient_;
  double position_ = 0;
  long looks_ = 0;
};

}  // namespace shiftback

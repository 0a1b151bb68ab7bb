#pragma once

#include <shiftback/problem/problem.hpp>
#include <shiftback/result/wave.hpp>

namespace shiftback {

/// The uniform states that a travelling wave connects, and the conditions that they put on its
/// ends.
///
/// The state that the wave moves into is known, and holds the fields at that end. What it leaves
/// behind is its own doing, so the other end is free. Nothing here depends on the speed once a wave
/// has been given, so the equations stay smooth as that passes through zero.
class FarStates {
 public:
  /// For the waves near this one. It must not outlive the problem.
  explicit FarStates(const WaveProblem& problem) : problem_(problem) {}

  /// The ends of each field. One that invades an unstable state takes no condition there.
  std::vector<Ends> ends(const Parameters& parameters, std::optional<Index> invader = {}) const;

  /// Adds the wake.
  void describe(Wave& wave);

 private:
  const WaveProblem& problem_;
  bool may_have_wake_ = true;  ///< a family of states does not come and go along a branch
};

/// For a field that diffuses, the value is that at the end itself. A local one is simply fed it.
inline Ghost holding(const Field& field, double value) {
  return field.diffuses ? Ghost::odd_about(value) : Ghost::fixed(value);
}

}  // namespace shiftback

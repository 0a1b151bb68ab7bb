#pragma once

#include <shiftback/far/critical_speed.hpp>
#include <shiftback/problem/problem.hpp>
#include <shiftback/result/wave.hpp>

namespace shiftback {

/// The uniform states that a travelling wave connects, and the conditions that they put on its
/// ends.
///
/// The state that the wave moves into holds the fields at that end. What it leaves behind is its
/// own doing, so the other end is free, unless the wave is one of a family. Nothing here depends on
/// the speed once a wave has been given, so the equations stay smooth as that passes through zero.
class FarStates {
 public:
  /// For the waves near this one. It must not outlive the problem.
  FarStates(const WaveProblem& problem, const Wave& wave);

  Orientation orientation() const { return orientation_; }

  /// The state at an end that is held. One that is not given is followed from the latest anchor.
  /// Throws ComputationError if it is lost.
  const Vector& state(const Parameters& parameters, Side side);
  const Vector& leading_state(const Parameters& parameters) {
    return state(parameters, orientation_.leading);
  }
  Dispersion leading_dispersion(const Parameters& parameters) {
    return problem_.dispersion(parameters, leading_state(parameters));
  }

  bool holds_whole_state(Side side) const;

  void anchor_at(const Parameters& parameters);

  /// A field that invades an unstable state takes no condition there.
  Domain domain(const Parameters& parameters, std::optional<Index> invader = {});

  /// Adds the orientation and the wake.
  void describe(Wave& wave);

 private:
  struct End {
    Vector anchor;
    std::optional<Vector> parameters;  ///< at which it has these values
    Vector values;
  };

  bool holds(Side side) const {
    return side == orientation_.leading || orientation_.holds_both_ends;
  }
  End& end(Side side) { return side == Side::left ? left_ : right_; }

  const WaveProblem& problem_;
  Orientation orientation_;
  End left_;
  End right_;
  bool is_pulse_ = false;      ///< whether the state ahead is that at x = 0 too
  bool may_have_wake_;         ///< a family of states does not come and go along a branch
  std::vector<bool> is_free_;  ///< per field, at a trailing end that is held
};

/// The spreading into the state that a wave moves into, by `linear_spreading` or a function like
/// it.
inline std::optional<Spreading> invasion_by(const WaveProblem& problem, const Wave& wave,
                                            decltype(&linear_spreading) rule = linear_spreading) {
  FarStates far(problem, wave);
  return rule(far.leading_dispersion(wave.parameters), problem.layout(), far.orientation().leading);
}

/// For a field that diffuses, the value is that at the end itself. A local one is simply fed it.
inline Ghost holding(const Field& field, double value) {
  return field.diffuses ? Ghost::odd_about(value) : Ghost::fixed(value);
}

}  // namespace shiftback

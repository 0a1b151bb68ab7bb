#pragma once

#include <shiftback/equations/phase_condition.hpp>
#include <shiftback/problem/problem.hpp>

#include <deque>

namespace shiftback {

/// Watches a simulation for returns to the state that it had at the first look, but for a
/// translation.
class Recurrence {
 public:
  struct Return {
    double period = 0;
    double distance = 0;  ///< that the wave has moved meanwhile
    double mismatch =
        0;  ///< of the two states, as a share of the farthest that it got from the first

    /// The larger relative change of the period and of the distance, in the next period if that was
    /// seen.
    double drift = 0;

    bool has_settled() const { return mismatch < 2e-3; }
  };

  /// `position` says roughly where the wave is in the laboratory frame, and `origin` where its
  /// window begins.
  struct Place {
    double time = 0;
    double position = 0;
    double origin = 0;
  };

  Recurrence(const WaveProblem& problem, ConstSpan state, Place place, bool translates);

  /// The steps until the next look, after so many since the first. They grow, so that a period of
  /// any length gets about a hundred looks.
  static long steps_to_next_look(long steps) { return 1 + steps / 100; }

  bool is_done() const;
  void look(ConstSpan state, Place place);

  /// That after the least period; none unless the wave oscillates.
  std::optional<Return> found() const;

 private:
  struct Look {
    double time = 0;
    double distance = 0;
    Vector change;    ///< from the first state, in the scales of the fields
    double lead = 0;  ///< its part along the way that the wave took from there
  };

  void note_return();

  Layout layout_;  ///< the whole of it
  Space shared_;
  Domain domain_;
  Vector first_;
  Vector scales_;
  double width_;
  Place start_;
  std::optional<PhaseCondition> phase_;
  double lag_ = 0;  ///< of the distance behind what the positions say
  double least_swing_;
  Vector heading_;
  std::deque<Look> looks_;  ///< the latest few
  double farthest_ = 0;
  std::vector<Return> returns_;
};

}  // namespace shiftback

#pragma once

#include <shiftback/problem/problem.hpp>
#include <shiftback/result/observer.hpp>
#include <shiftback/wave/front_position.hpp>
#include <shiftback/wave/recurrence.hpp>
#include <shiftback/wave/ring_position.hpp>
#include <shiftback/wave/snapshots.hpp>

namespace shiftback {

/// Direct simulation in a window that follows the wave, by whole sites, once it has passed both its
/// starting place and the middle of the domain.
class WaveSimulation {
 public:
  struct Sample {
    double time = 0;
    double position = 0;  ///< of the foremost half-height point, in the laboratory frame
    Vector integrals;     ///< of each field less its value ahead, over the window
  };

  WaveSimulation(WaveProblem problem, ConstSpan state);

  /// Runs for `time`, rounded to whole steps. Throws ComputationError if the wave dies out or a
  /// value is not finite; the track so far is kept.
  void run(double time, Observer& observer = no_observer());

  const std::vector<Sample>& track() const { return track_; }

  /// Of the latest run, if the wave oscillated in its last quarter.
  std::optional<Recurrence::Return> recurrence() const {
    return recurrence_ ? recurrence_->found() : std::nullopt;
  }

  /// Of the latest run, in the frame of the wave's speed.
  SpaceTime space_time() const { return snapshots_.in_frame(speed(), problem_.wave.is_periodic); }

  /// The present profile, with the speed fitted to the last quarter of the track. If it has settled
  /// on an oscillation, it has that period and the mean speed.
  Wave wave() const;

  /// That speed less the one of the quarter before: an estimate of what is left of the transient.
  double speed_change() const { return speed_over(0.75, 1) - speed_over(0.5, 0.75); }

  /// Whether that is small, or the wave repeats itself.
  bool has_settled() const;

  /// Reasons not to take the measured speed for that of a travelling wave.
  std::vector<std::string> warnings() const;

 private:
  /// Between walls and on a ring the window stays. The position then starts at zero.
  bool is_closed() const { return !problem_.wave.has_far_field(); }

  /// Of a front, as seen from the left and from the right.
  using Positions = std::array<double, 2>;
  Positions positions(ConstSpan state, Rise rise) const;

  void start(ConstSpan state, Side leading);
  Sample sample(double time);
  void turn_if_needed(double time);
  void watch(long step, long steps, double time);
  double speed() const;
  double speed_over(double from, double to) const;

  /// One standard error of the speed over a quarter of the track; none unless the stepper is
  /// random.
  std::optional<double> speed_error() const;

  WaveProblem problem_;
  Vector ahead_;  ///< or behind, if only that is known

  Index tracked_field_ = 0;
  std::unique_ptr<Simulation> simulation_;
  Side leading_ = Side::right;
  bool is_heading_known_ = false;  ///< whether the wave has been seen to move towards that side
  Positions home_{};               ///< where its foremost rise started
  Positions main_home_{};

  /// The main rise in the laboratory frame, at the latest look for the direction of the wave.
  Positions looked_at_{};
  double time_of_look_ = 0;
  double offset_ = 0;  ///< of the track, which stays continuous when the leading side changes
  Index sites_moved_ = 0;
  RingPosition on_ring_;
  std::vector<Sample> track_;
  std::optional<Recurrence> recurrence_;
  long next_watch_ = 0;  ///< the step at which that looks again
  Snapshots snapshots_;
  Vector sampled_;  ///< the latest state that was seen to be finite
};

}  // namespace shiftback

#pragma once

#include <shiftback/branch/events.hpp>
#include <shiftback/branch/wave_curve.hpp>

namespace shiftback {

/// Tells when a branch has come back to where it has been.
class LoopWatch {
 public:
  explicit LoopWatch(std::string parameter) : parameter_(std::move(parameter)) {}

  /// The first point that is not near a fold becomes the anchor, on which a loop closes.
  void offer(int label, const Wave& wave, double heading);

  /// It closes too at the branch point from which it set out.
  void set_origin(Wave origin) { origin_ = std::move(origin); }

  void store(Checkpoint& checkpoint) const;
  void restore(const Checkpoint& checkpoint);

  /// The parameter of the anchor, as an event of the type `regular`.
  std::optional<Event> event() const;

  /// Whether the point of an event, passed in the direction of `heading`, is the anchor.
  bool is_anchor(const WaveCurve& curve, const Event& event, const Wave& wave,
                 double heading) const;

  bool is_origin(const WaveCurve& curve, const BranchPoint& point) const;

 private:
  std::string parameter_;
  std::optional<BranchPoint> anchor_;
  double heading_ = 0;  ///< there
  std::optional<Wave> origin_;
};

}  // namespace shiftback

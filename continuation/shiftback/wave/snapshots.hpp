#pragma once

#include <shiftback/store/space_time.hpp>

namespace shiftback {

/// Keeps thinned-out states of a simulation, for a picture.
class Snapshots {
 public:
  /// `origin` is where the window begins in the laboratory frame. All ranks call it.
  void add(const Layout& layout, ConstSpan state, double time, double origin);

  /// In the frame that moves at this speed, and ends as the last window.
  SpaceTime in_frame(double speed, bool is_ring) const;

 private:
  SpaceTime course_;
  Vector origins_;
};

}  // namespace shiftback

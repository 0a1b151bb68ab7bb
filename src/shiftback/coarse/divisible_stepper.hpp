#pragma once

#include <shiftback/coarse/stepper.hpp>

namespace shiftback {

/// A stepper whose step can be taken `on_sites` of any number, and has a known reach. So several
/// ranks can share it.
class DivisibleStepper : public CoarseStepper {
 public:
  explicit DivisibleStepper(Description description) : CoarseStepper(std::move(description)) {}
  DivisibleStepper(const DivisibleStepper& original, Index sites)
      : CoarseStepper(original, sites) {}
  DivisibleStepper(const DivisibleStepper& original, Grid grid, double duration)
      : CoarseStepper(original, grid, duration) {}

  /// Over how many sites a wall is felt within one step.
  virtual Index reach() const = 0;

  /// For some of its sites. A stepper whose model depends on x must override this.
  virtual std::shared_ptr<CoarseStepper> on_stretch(Stretch sites) { return on_sites(sites.count); }
};

}  // namespace shiftback

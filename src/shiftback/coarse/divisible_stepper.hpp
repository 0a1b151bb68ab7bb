#pragma once

#include <shiftback/coarse/stepper.hpp>

namespace shiftback {

/// A simulation that shows all that it knows of each site: one variable after another.
class OpenSimulation : public Simulation {
 public:
  virtual Vector microscopic_state() const = 0;
  virtual void set_microscopic_state(ConstSpan state) = 0;
};

/// A stepper whose step can be taken `on_sites` of any number, and has a known reach. So several
/// ranks can share it.
class DivisibleStepper : public CoarseStepper {
 public:
  explicit DivisibleStepper(Description description) : CoarseStepper(std::move(description)) {}
  DivisibleStepper(const DivisibleStepper& original, Index sites)
      : CoarseStepper(original, sites) {}

  /// Over how many sites a wall is felt within one step.
  virtual Index reach() const = 0;

  virtual std::unique_ptr<OpenSimulation> open_simulation(const Parameters& parameters,
                                                          ConstSpan state) = 0;

  std::unique_ptr<Simulation> simulation(const Parameters& parameters, ConstSpan state) final {
    return open_simulation(parameters, state);
  }
};

}  // namespace shiftback

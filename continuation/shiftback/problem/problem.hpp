#pragma once

#include <shiftback/coarse/divisible_stepper.hpp>
#include <shiftback/model/settings.hpp>

namespace shiftback {

class ProbeCache;
struct Scales;

/// A model, and which of its waves is wanted. Copies share the stepper.
class WaveProblem {
 public:
  explicit WaveProblem(std::shared_ptr<CoarseStepper> stepper, WaveSettings wave = {},
                       SolverSettings solver = {});

  std::shared_ptr<CoarseStepper> stepper;
  Parameters parameters;  ///< at first the stepper's
  WaveSettings wave;
  SolverSettings solver;

  /// That of the problem's waves: the stepper's, unless the lattice is split.
  const Layout& layout() const { return share_ ? share_->layout : stepper->layout(); }
  Vector ahead(const Parameters& at) const { return stepper->ahead(at); }

  /// Takes the scales of the problem's waves, and the noise of its stepper, from a typical state.
  /// The library does so wherever a computation begins.
  void calibrate(const Parameters& at, ConstSpan state) const;
  bool is_calibrated() const;
  const Scales& scales() const;

  ProbeCache& probe_cache() const;

  /// For work on uniform states: the stepper on few sites, if it can be.
  CoarseStepper& short_stepper() const;

  /// Shares the lattice among ranks. Guesses and the states of waves are then each rank's own part.
  /// Throws SettingError if the stepper or its lattice cannot be split so.
  void split_over(const Cluster& ranks);

  /// The stepper on the layout's window.
  CoarseStepper& local_stepper() const { return share_ ? *share_->stepper : *stepper; }

  /// The stepper's, or one that the ranks share.
  std::unique_ptr<Simulation> simulation(ConstSpan state) const;

  /// The most sites that a shift back may read on either side.
  Index longest_shift() const { return share_ ? share_->longest_shift : layout().grid.sites; }

  long microscopic_steps() const { return stepper->microscopic_steps(); }

 private:
  struct Share {
    Layout layout;
    std::shared_ptr<DivisibleStepper> stepper;
    Index longest_shift;
  };

  /// What has been learnt of the stepper. Copies share it, until one gets another stepper.
  struct Cache;
  Cache& cache() const;

  std::shared_ptr<const Share> share_;
  mutable std::shared_ptr<Cache> cache_;
};

}  // namespace shiftback

#pragma once

#include <shiftback/algebra/band_matrix.hpp>
#include <shiftback/coarse/dispersion.hpp>
#include <shiftback/coarse/layout.hpp>
#include <shiftback/coarse/parameters.hpp>

#include <memory>
#include <optional>

namespace shiftback {

/// A running simulation in a window that can follow a wave.
class Simulation {
 public:
  virtual ~Simulation() = default;

  virtual double time_step() const = 0;
  virtual void step() = 0;
  virtual ConstSpan fields() const = 0;

  /// Moves the window right by whole sites, which enter in the state `ahead`. With a negative
  /// count it moves left, and the first site is repeated.
  virtual void move_window(Index sites, ConstSpan ahead) = 0;
};

/// All that the solver knows of a model: its macroscopic fields can be advanced in time, between
/// no-flux walls. Only `advance` is required; the rest has general but costlier defaults.
///
/// The maps and simulations that a stepper returns must not outlive it.
class CoarseStepper {
 public:
  CoarseStepper(Layout layout, double duration) : layout_(std::move(layout)), duration_(duration) {}
  CoarseStepper(const CoarseStepper&) = delete;
  CoarseStepper& operator=(const CoarseStepper&) = delete;
  virtual ~CoarseStepper() = default;

  const Layout& layout() const { return layout_; }

  /// The time that one coarse step covers.
  double duration() const { return duration_; }

  /// Throws ComputationError for parameters at which the model has no meaning.
  virtual void advance(const Parameters& parameters, ConstSpan before, Span after) = 0;

  /// Advances, and returns the derivative of `after` with respect to `before`.
  virtual LinearMap linearize(const Parameters& parameters, ConstSpan before, Span after) {
    return linearize_by_differences(parameters, before, after);
  }

  /// The same, by one forward difference of `advance` per product.
  LinearMap linearize_by_differences(const Parameters& parameters, ConstSpan before, Span after);

  /// The interleaved Jacobian of a PDE that resembles the model, in the laboratory frame. It only
  /// serves to precondition, so it decides the cost of a result and not its value.
  virtual std::optional<BandMatrix> pde_jacobian(const Parameters& parameters, ConstSpan state);

  /// The linear dynamics about the uniform state with these values, one per field.
  virtual Dispersion dispersion(const Parameters& parameters, ConstSpan values);

  /// Direct simulation from `state`. The default repeats coarse steps.
  virtual std::unique_ptr<Simulation> simulation(const Parameters& parameters, ConstSpan state);

  /// The microscopic steps so far, plain or linearised, as far as the stepper counts them.
  long microscopic_steps() const { return microscopic_steps_; }

 protected:
  void count_microscopic_steps(long steps) { microscopic_steps_ += steps; }

 private:
  Layout layout_;
  double duration_;
  long microscopic_steps_ = 0;
};

/// Slides one array for Simulation::move_window.
void slide(Span values, Index sites, double entering);

}  // namespace shiftback

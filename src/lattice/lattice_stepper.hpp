#pragma once

#include <shiftback/coarse/stepper.hpp>
#include <shiftback/lattice/kinetics.hpp>
#include <shiftback/lattice/lattice.hpp>
#include <shiftback/model/settings.hpp>

namespace shiftback {

/// The coarse time-stepper of a lattice Boltzmann model.
class LatticeStepper : public CoarseStepper {
 public:
  LatticeStepper(Model model, CoarseSettings settings);

  void advance(const Parameters& parameters, ConstSpan before, Span after) override;

  /// Exact. It keeps the derivatives of the terms along the trajectory, so that a product is a run
  /// of the lattice without any expression.
  LinearMap linearize(const Parameters& parameters, ConstSpan before, Span after) override;

  std::optional<BandMatrix> pde_jacobian(const Parameters& parameters, ConstSpan state) override;

  /// Of a single lattice step, and so free of any lifting error.
  Dispersion dispersion(const Parameters& parameters, ConstSpan values) override;

  /// Lifts once, and then only runs the lattice.
  std::unique_ptr<Simulation> simulation(const Parameters& parameters, ConstSpan state) override;

 private:
  class DirectSimulation;

  /// `terms_at(step, fields)` is all that differs between a state and a perturbation.
  template <class TermsAt>
  void coarse_step(const Vector& rates, ConstSpan before, Span after, TermsAt terms_at);

  Model model_;
  CoarseSettings settings_;
  Kinetics kinetics_;
  Lattice lattice_;
};

}  // namespace shiftback

#pragma once

#include <shiftback/coarse/divisible_stepper.hpp>
#include <shiftback/lattice/kinetics.hpp>
#include <shiftback/model/settings.hpp>

namespace shiftback {

/// The coarse time-stepper of a lattice Boltzmann model.
///
/// It runs all steps of a coarse step on one tile of sites, small enough for the first-level cache,
/// before the next. Tiles overlap by as much as their false walls can reach.
class LatticeStepper : public DivisibleStepper {
 public:
  LatticeStepper(const Model& model, Parameters parameters, CoarseSettings settings);

  /// With another description than the model's own, of the same grid and duration.
  LatticeStepper(Description description, const Model& model, CoarseSettings settings);

  LatticeStepper(const LatticeStepper& original, const Mesh& mesh);

  void advance(const Parameters& parameters, ConstSpan before, Span after) override;

  bool is_linearization_exact() const override { return true; }

  /// It keeps the derivatives of the terms along the trajectory, so that a product is a run of the
  /// lattice without any expression.
  LinearMap linearize(const Parameters& parameters, ConstSpan before, Span after) override;

  /// None for a model with reactions between populations, whose expansion has no closed form.
  std::optional<BandMatrix> pde_jacobian(const Parameters& parameters, ConstSpan state) override;

  /// The reactions are checked when a case is read.
  bool has_steady_ahead() const override { return !model_.has_population_reactions(); }

  bool has_breaks() const override;
  bool has_varying_coefficients() const override;
  PartialState wall_values(const Parameters& parameters, Side side) const override;

  /// Of a single lattice step, and so free of any lifting error.
  Dispersion dispersion(const Parameters& parameters, ConstSpan values) override;

  /// The reactions themselves, unless they depend on populations.
  Vector uniform_rate(const Parameters& parameters, ConstSpan values) override;

  /// Lifts once, and then only runs the lattice.
  std::unique_ptr<Simulation> simulation(const Parameters& parameters, ConstSpan state) override;

  std::optional<ComputationError> breakdown(const Parameters& parameters, ConstSpan state,
                                            const PlaceOfSite& x_of) override;

  std::optional<ComputationError> objection(const Parameters& parameters, ConstSpan state,
                                            const PlaceOfSite& x_of) const override;

  Index reach() const override { return halo_; }
  Mesh mesh() const override { return {model_.grid, model_.dt}; }
  std::shared_ptr<CoarseStepper> on_sites(Index sites) override;
  std::shared_ptr<CoarseStepper> on_stretch(Stretch sites) override;
  std::shared_ptr<CoarseStepper> on_mesh(const Mesh& mesh) override;

 private:
  class DirectSimulation;

  void bind(const Parameters& parameters);

  /// `next_terms()` is all that differs between a state and a perturbation.
  template <class NextTerms>
  void coarse_step(const Parameters& parameters, ConstSpan before, Span after,
                   NextTerms next_terms);

  Model model_;
  Grid domain_;  ///< of which the model's grid may be a part, from the next on
  Index first_site_ = 0;
  CoarseSettings settings_;
  Index halo_;
  Lattice tile_;
  Kinetics kinetics_;
  std::optional<Vector> bound_;  ///< the parameters that those two have

  /// The largest array of a solve. It is used again once its linearisation is gone.
  std::shared_ptr<const Rows> latest_coefficients_;
};

}  // namespace shiftback

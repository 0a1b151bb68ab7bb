#pragma once

#include <shiftback/model/model.hpp>

namespace shiftback {

/// A stretch of D1Q3 lattice between bounce-back walls, with BGK collisions.
///
/// Every operation is linear in the populations and in the terms of Kinetics, so the same code
/// moves a state and a perturbation of it. None allocates. A wall is felt two sites further at
/// each step at most, so a stretch with a wide enough halo reproduces any part of a longer one.
class Lattice {
 public:
  Lattice(const Model& model, Index sites);

  void set_relaxation_rates(const Vector& rates) { rates_ = rates; }

  /// The restriction: each field's sum of populations, or a local field itself.
  ConstSpan fields() const { return fields_; }

  /// Shares each field equally among its populations.
  void set_equilibrium(ConstSpan fields);

  /// Adds the momentum that the first-order slaving relation gives for the present fields.
  void add_slaved_momentum(ConstSpan terms);

  /// Collides and streams; a local field takes an Euler step.
  void step(ConstSpan terms);

  /// A step after which the rest population takes up the change of each field. The higher moments
  /// evolve, and the fields stay as they were.
  void constrained_step(ConstSpan terms);

  void move_window(Index sites, ConstSpan ahead);

  /// The microscopic state is a run of sites per variable: three populations for a field that
  /// diffuses, and one value for a local field. This gives the field of each variable.
  std::vector<Index> variables() const;
  Vector microscopic_state() const;
  void set_microscopic_state(ConstSpan state);

 private:
  /// One array per velocity. The moving ones have a cell beyond each wall, and a second copy to
  /// stream into.
  struct Populations {
    Index field;
    Vector left, rest, right;
    Vector next_left, next_right;
  };

  Span inside(Vector& padded) const { return Span(padded).subspan(1, layout_.grid.sites); }
  Span field(Index f) { return layout_.writable_field(fields_, f); }
  ConstSpan flux(ConstSpan terms, Index f) const {
    return layout_.field(terms, layout_.field_count() + f);
  }

  void collide_and_stream(Populations& populations, ConstSpan terms);
  void restrict_to_field(const Populations& populations);

  Layout layout_;
  double dt_;
  Vector rates_;
  Vector fields_;
  std::vector<Populations> populations_;
  std::vector<Index> local_fields_;
};

}  // namespace shiftback

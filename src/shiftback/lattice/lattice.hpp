#pragma once

#include <shiftback/algebra/kernels.hpp>
#include <shiftback/algebra/rows.hpp>
#include <shiftback/lattice/collision.hpp>
#include <shiftback/model/model.hpp>

namespace shiftback {

/// For each term of a model its values at all sites, or null for a flux or source that it lacks.
/// Model gives their order.
using Terms = std::span<const double* const>;

/// A stretch of lattice with BGK collisions. Its walls bounce populations back, with the other
/// sign if they hold the field at a value.
///
/// Every operation is linear in the populations and in the terms, so the same code moves a state
/// and a perturbation of it. None allocates. A wall is felt only a few sites further at each step,
/// so a stretch with a wide enough halo reproduces any part of a longer one.
class Lattice {
 public:
  Lattice(const Model& model, Index sites);

  Index sites() const { return sites_; }

  /// Takes the relaxation rates, and any weights, that depend on the parameters. Throws
  /// ComputationError unless every diffusion is positive.
  void bind(const Model& model, const Parameters& parameters);

  /// The restriction: a field's sum of populations, or the field itself if it has none.
  Span field(Index f) const { return fields_.span(f); }

  /// By their number in the model.
  Span population(Index k) const {
    return {populations_[k].first, static_cast<std::size_t>(sites_)};
  }

  /// Copies the fields in from sites `first` onwards of a state.
  void load_fields(const Layout& layout, ConstSpan state, Index first = 0);

  /// Copies the fields out, for the sites of a state from `begin` to before `end`.
  void store_fields(const Layout& layout, Span state, Index first, Index begin, Index end) const;

  /// Shares each field among its populations by their weights.
  void set_equilibrium();

  /// Adds the momentum that the first-order slaving relation gives for the present fields.
  void add_slaved_momentum(Terms terms);

  /// Collides and streams; a field without populations takes an Euler step.
  void step(Terms terms);

  /// A step of the moving populations alone. `restore_fields` then completes a constrained run.
  void step_moving_populations(Terms terms);

  /// Gives each rest population what the others leave of its field.
  void restore_fields();

  void move_window(Index sites, ConstSpan ahead);

  /// The microscopic state is a run of sites per variable: the populations, then the fields without
  /// any. This gives the field of each variable.
  std::vector<Index> variables() const;
  Span variable(Index k) const {
    const Index count = std::ssize(populations_);
    return k < count ? population(k) : field(local_fields_[k - count]);
  }
  void restrict_to_fields();
  Vector microscopic_state() const;
  void set_microscopic_state(ConstSpan state);

 private:
  struct Population {
    Index field;
    Index velocity;
    double weight;
    double* first;
  };

  /// A field's populations lie side by side, by rising velocity.
  struct Carrier {
    Index field;
    Index rest;  ///< the number of its rest population
    Index top_speed;
    double sound_squared;  ///< the mean square velocity at equilibrium
    bool is_held_left;
    bool is_held_right;
  };

  kernels::Collision collision_of(const Carrier& carrier, Index velocity, Terms terms) const;
  const double* source_of(Index population, Terms terms) const {
    return terms[2 * field_count_ + population];
  }
  void collide_and_stream(const Carrier& carrier, Index speed, Terms terms);
  void bounce_back(const Carrier& carrier, Index speed, Terms terms);
  void step_three_populations(const Carrier& carrier, Terms terms);
  void step_any_populations(const Carrier& carrier, Terms terms);

  /// Room on each side of a population for what streams out.
  static constexpr Index slack = Rows::per_line;

  Index sites_;
  Index field_count_;
  double dx_;
  double dt_;
  Vector rates_;
  Rows fields_;
  Rows rows_;
  Rows scratch_;
  std::vector<Population> populations_;
  std::vector<Carrier> carriers_;
  std::vector<Index> local_fields_;
};

}  // namespace shiftback

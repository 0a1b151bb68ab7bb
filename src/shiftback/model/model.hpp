#pragma once

#include <shiftback/coarse/description.hpp>
#include <shiftback/model/cell_average.hpp>
#include <shiftback/model/expression.hpp>
#include <shiftback/model/inputs.hpp>
#include <shiftback/model/rest_state.hpp>

#include <optional>

namespace shiftback {

/// The equation of one field: u_t + (drift u)_x = (diffusion u_x)_x + reaction.
struct FieldEquation {
  std::string name;
  std::optional<Expression> diffusion;  ///< absent for a local field
  Expression drift;
  Expression reaction;          ///< with its limits at singular points
  Expression written_reaction;  ///< for messages
  std::optional<Expression> ahead;
  std::optional<Expression> behind;

  /// The share of each population at equilibrium, by rising velocity; symmetric, and 3 or 5 of
  /// them. A field has populations only if it has a diffusion that is the same everywhere.
  Vector weights;

  /// Entry (i, j) is the rate at which population j adds to population i. Empty if there is none.
  std::vector<std::vector<Expression>> population_reaction;

  /// Of a steady state: the values at its two walls, where those are fixed.
  std::optional<Expression> left;
  std::optional<Expression> right;

  const std::optional<Expression>& at_wall(Side side) const {
    return side == Side::left ? left : right;
  }

  bool has_populations() const { return !weights.empty(); }
  Index top_speed() const { return std::ssize(weights) / 2; }

  /// The mean square velocity at equilibrium.
  double sound_squared() const {
    double sum = 0;
    for (Index c = -top_speed(); c <= top_speed(); ++c) sum += weights[c + top_speed()] * c * c;
    return sum;
  }
};

/// The coarse step of a tuned lattice is too short to average over where a jump lies between two
/// sites, so its jumps are averaged over so many times the usual cells.
inline constexpr double cells_of_tuned_jump = 3;

/// A lattice Boltzmann model: its equations and its lattice.
///
/// With F fields, its terms are the F reactions, the F fluxes, a source per population, and the
/// values of each field at its two walls.
struct Model {
  std::vector<FieldEquation> fields;
  Grid grid;
  double dt = 0;

  /// Whether the weights follow the diffusions, as (w, 1 - 2 w, w) with w = D dt / dx^2. Then every
  /// field has omega = 1, so one dt serves any spread of diffusions, and a lifting has no error.
  bool is_tuned = false;

  /// In place of the formulas of a state that is given whole.
  std::optional<RestState> rest_behind;
  std::optional<RestState> rest_ahead;

  const std::optional<RestState>& rest_state(Side side) const {
    return side == Side::left ? rest_behind : rest_ahead;
  }

  /// The number of populations before those of this field.
  Index first_population(Index field) const {
    Index count = 0;
    for (Index f = 0; f < field; ++f) count += std::ssize(fields[f].weights);
    return count;
  }

  Inputs inputs() const { return {std::ssize(fields)}; }

  /// Whether a field's flux is taken at the faces between the sites. The equilibrium of populations
  /// carries only a drift that depends on the fields at their own site.
  bool has_face_flux(Index f) const {
    const FieldEquation& field = fields[f];
    return field.has_populations() ? inputs().reads_slopes(field.drift)
                                   : field.diffusion || !field.drift.equals(0);
  }

  /// Whether it is carried without a diffusion that could be trusted to keep it smooth.
  bool needs_upwinding(Index f) const {
    return !fields[f].has_populations() && !fields[f].drift.equals(0);
  }

  bool depends_on_place() const;

  /// The medium that is everywhere as this one is at x.
  Model at_place(double x, double length) const;

  /// As the lattice takes it.
  Expression reaction_on_lattice(Index f) const {
    return cell_averaged(fields[f].reaction, std::ssize(fields),
                         (is_tuned ? cells_of_tuned_jump : 1) * grid.dx);
  }

  bool has_population_reactions() const {
    return std::ranges::any_of(
        fields, [](const auto& field) { return !field.population_reaction.empty(); });
  }

  Layout layout() const {
    Layout result{.grid = grid};
    for (const auto& field : fields)
      result.fields.push_back({field.name, field.diffusion.has_value()});
    return result;
  }

  /// Throws ComputationError if a rest state does not last to these parameters.
  PartialState given_state(const Parameters& parameters, Side side) const;

  PartialState wall_values(const Parameters& parameters, Side side) const;

  /// Of the uniform state with these values, in a medium that is the same everywhere.
  Vector reactions(const Parameters& parameters, ConstSpan values) const;

  Description description(Parameters parameters, double duration) const;
};

}  // namespace shiftback

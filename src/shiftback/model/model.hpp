#pragma once

#include <shiftback/coarse/description.hpp>
#include <shiftback/model/cell_average.hpp>
#include <shiftback/model/expression.hpp>
#include <shiftback/model/rest_state.hpp>

#include <optional>

namespace shiftback {

/// The equation of one field: u_t + (drift u)_x = diffusion u_xx + reaction.
struct FieldEquation {
  std::string name;
  std::optional<Expression> diffusion;  ///< absent for a local field, which has no populations
  Expression drift;
  Expression reaction;          ///< with its limits at singular points
  Expression written_reaction;  ///< for messages
  std::optional<Expression> ahead;
  std::optional<Expression> behind;

  /// The share of each population at equilibrium, by rising velocity; symmetric, and 3 or 5 of
  /// them.
  Vector weights;

  /// Entry (i, j) is the rate at which population j adds to population i. Empty if there is none.
  std::vector<std::vector<Expression>> population_reaction;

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
/// With F fields, the inputs of its expressions are the F fields, their F slopes and then all
/// populations. Its terms are likewise the F reactions, the F fluxes and a source per population.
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

  Index term_count() const { return 2 * std::ssize(fields) + first_population(std::ssize(fields)); }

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
  PartialState given_state(const Parameters& parameters, Side side) const {
    if (const auto& rest = rest_state(side)) {
      const auto steady = rest->at(parameters.values);
      if (!steady)
        throw ComputationError(std::string("the state ") + key_of(side) + " ceases to exist");
      return {steady->begin(), steady->end()};
    }
    PartialState values;
    for (const auto& field : fields) {
      const auto& formula = side == Side::left ? field.behind : field.ahead;
      values.push_back(formula ? std::optional(formula->evaluate(parameters.values))
                               : std::nullopt);
    }
    return values;
  }

  /// Of the uniform state with these values.
  Vector reactions(const Parameters& parameters, ConstSpan values) const {
    Vector inputs(values.begin(), values.end());
    inputs.resize(2 * fields.size());  // no slopes
    Vector rates;
    for (const auto& field : fields)
      rates.push_back(field.reaction.evaluate(parameters.values, inputs));
    return rates;
  }

  Description description(Parameters parameters, double duration) const {
    std::vector<Index> unknown_ahead;
    for (Index f = 0; f < std::ssize(fields); ++f) {
      if (!fields[f].ahead) unknown_ahead.push_back(f);
    }
    return {.grid = grid,
            .fields = layout().fields,
            .parameters = std::move(parameters),
            .duration = duration,
            .ahead =
                [*this](const Parameters& at) {
                  Vector values;
                  for (const auto& value : given_state(at, Side::right))
                    values.push_back(value.value_or(0));
                  return values;
                },
            .behind = [*this](const Parameters& at) { return given_state(at, Side::left); },
            .unknown_ahead = std::move(unknown_ahead)};
  }
};

}  // namespace shiftback

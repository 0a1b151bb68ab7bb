#pragma once

#include <shiftback/coarse/layout.hpp>
#include <shiftback/coarse/parameters.hpp>
#include <shiftback/model/expression.hpp>

#include <optional>

namespace shiftback {

/// The equation of one field: u_t + (drift u)_x = diffusion u_xx + reaction.
///
/// With F fields, input f of an expression is field f, and input F + f is its slope.
struct FieldEquation {
  std::string name;
  std::optional<Expression> diffusion;  ///< absent for a local field, which has no populations
  Expression drift;
  Expression reaction;
  Expression ahead;
};

/// A lattice Boltzmann model: its equations and its lattice.
struct Model {
  std::vector<FieldEquation> fields;
  Grid grid;
  double dt = 0;

  Layout layout() const {
    Layout result{.grid = grid};
    for (const auto& field : fields) {
      result.fields.push_back({field.name, field.diffusion.has_value()});
    }
    return result;
  }

  Vector ahead(const Parameters& parameters) const {
    Vector values;
    for (const auto& field : fields) values.push_back(field.ahead.evaluate(parameters.values));
    return values;
  }
};

}  // namespace shiftback

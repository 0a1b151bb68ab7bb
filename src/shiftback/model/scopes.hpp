#pragma once

#include <shiftback/model/expression_parser.hpp>
#include <shiftback/model/model.hpp>

namespace shiftback {

/// The names that each kind of formula may use.
struct Scopes {
  Scope constant;
  Scope guess;
  Scope local;        ///< a diffusion, or a rate between populations
  Scope with_slopes;  ///< a drift or a reaction

  /// Only a state between walls has a place that x could count from.
  Scopes(const Parameters& parameters, const Model& model, bool has_walls) {
    for (Index k = 0; k < std::ssize(parameters.names); ++k) {
      constant.values[parameters.names[k]] = Expression::parameter(k);
    }
    constant.forbidden["x"] = has_walls
                                  ? "that is one value, and no profile"
                                  : "a wave only travels in a medium that is the same everywhere";
    local = constant;
    const Inputs inputs = model.inputs();
    for (Index f = 0; f < inputs.fields; ++f) {
      const std::string& name = model.fields[f].name;
      constant.forbidden[name] = "that may depend on parameters, but not on fields";
      local.values[name] = Expression::input(f);
    }
    if (has_walls) {
      local.values["x"] = Expression::input(inputs.x());
      local.values.try_emplace("length", Expression::input(inputs.length()));
    }
    with_slopes = local;
    for (Index f = 0; f < inputs.fields; ++f)
      with_slopes.slopes[model.fields[f].name] = Expression::input(inputs.slope(f));
    guess = constant;
    guess.values["x"] = Expression::input(0);
    guess.values.try_emplace("length", Expression::input(1));
  }
};

}  // namespace shiftback

#pragma once

#include <shiftback/model/expression_parser.hpp>
#include <shiftback/model/model.hpp>

namespace shiftback {

/// The names that each kind of formula may use.
struct Scopes {
  Scope constant;
  Scope guess;
  Scope drift;
  Scope reaction;

  Scopes(const Parameters& parameters, const Model& model) {
    for (Index k = 0; k < std::ssize(parameters.names); ++k) {
      constant.values[parameters.names[k]] = Expression::parameter(k);
    }
    constant.forbidden["x"] = "a wave only travels in a medium that is the same everywhere";
    drift = constant;
    const Index count = std::ssize(model.fields);
    for (Index f = 0; f < count; ++f) {
      const std::string& name = model.fields[f].name;
      constant.forbidden[name] = "that may depend on parameters, but not on fields";
      drift.values[name] = Expression::input(f);
    }
    reaction = drift;
    for (Index f = 0; f < count; ++f) {
      reaction.slopes[model.fields[f].name] = Expression::input(count + f);
    }
    guess = constant;
    guess.values["x"] = Expression::input(0);
    guess.values.try_emplace("length", Expression::input(1));
  }
};

}  // namespace shiftback

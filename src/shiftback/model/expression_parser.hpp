#pragma once

#include <shiftback/model/expression.hpp>

#include <map>
#include <string>

namespace shiftback {

/// What the names in a formula stand for.
struct Scope {
  std::map<std::string, Expression, std::less<>> values;
  std::map<std::string, Expression, std::less<>> slopes;  ///< what ddx(name) stands for

  /// Names that exist but have no meaning in this formula, each with the reason.
  std::map<std::string, std::string, std::less<>> forbidden;
};

/// Parses `text`, which is the value of `key`. Throws InputError, without a place.
Expression parse_expression(std::string_view text, const Scope& scope, std::string_view key);

/// Whether a formula could refer to something of this name.
bool is_identifier(std::string_view name);

}  // namespace shiftback

#pragma once

#include <shiftback/algebra/vector.hpp>
#include <shiftback/error/error.hpp>

#include <string>

namespace shiftback {

/// Named numbers, in the order in which the model declared them.
struct Parameters {
  Parameters() = default;
  Parameters(std::initializer_list<std::pair<std::string, double>> entries) {
    for (const auto& [name, value] : entries) {
      names.push_back(name);
      values.push_back(value);
    }
  }

  std::vector<std::string> names;
  Vector values;

  /// Throws InputError if there is no such parameter.
  Index index_of(const std::string& name) const {
    const auto found = std::ranges::find(names, name);
    if (found == names.end()) {
      throw InputError("unknown parameter \"" + name + "\"; " + suggest(name, names));
    }
    return found - names.begin();
  }

  double operator[](const std::string& name) const { return values[index_of(name)]; }

  Parameters with(const std::string& name, double value) const {
    Parameters changed = *this;
    changed.values[index_of(name)] = value;
    return changed;
  }
};

}  // namespace shiftback

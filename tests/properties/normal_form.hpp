#pragma once

#include "support/random.hpp"

#include <shiftback/branch/options.hpp>

namespace shiftback {

/// A uniform state whose kinetics are a polynomial normal form, in random units, with a branch to
/// follow and all that lies on it.
struct NormalForm {
  struct Special {
    PointType type;
    double parameter;
  };

  std::string family;
  std::string case_text;
  BranchOptions options;
  std::vector<Special> expected;  ///< in their order, but without the ends
  bool starts_on_first = false;   ///< whether the first of them is the first point

  double last_parameter = 0;
  double last_value = 0;  ///< of the first field
  double parameter_unit = 1;
  double field_unit = 1;
  double rate_unit = 1;
};

NormalForm random_normal_form(unsigned seed);

}  // namespace shiftback

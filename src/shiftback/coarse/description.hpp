#pragma once

#include <shiftback/coarse/layout.hpp>
#include <shiftback/coarse/parameters.hpp>

namespace shiftback {

/// What a time-stepper works on.
struct Description {
  Grid grid;
  std::vector<Field> fields;
  Parameters parameters;  ///< with the values to start from
  double duration = 0;    ///< the time that one step covers

  /// The steady state at x = length, one value per field. Without it, all are zero.
  std::function<Vector(const Parameters&)> ahead;

  /// Whether the step function also takes fields of any other length. With it, the open ends of a
  /// travelling wave take one call per step, on a longer lattice; otherwise two.
  bool takes_any_length = false;
};

}  // namespace shiftback

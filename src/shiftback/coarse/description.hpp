#pragma once

#include <shiftback/coarse/domain.hpp>
#include <shiftback/coarse/parameters.hpp>

namespace shiftback {

/// A uniform state with a value for some of the fields.
using PartialState = std::vector<std::optional<double>>;

class CoarseStepper;
struct Description;

/// Makes a stepper for a description from equations that resemble its model. That need only be
/// sound near the state, and near the description's parameters.
using Approximation =
    std::function<std::shared_ptr<CoarseStepper>(const Description&, ConstSpan state)>;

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

  /// The steady state at x = 0, as far as it is given. A value that the wave needs, as a shock
  /// does, and that is missing here, is read off the guess.
  std::function<PartialState(const Parameters&)> behind;

  /// The fields whose value at x = length is left to the wave, whatever `ahead` says. If there are
  /// any, `behind` must be complete.
  std::vector<Index> unknown_ahead;

  /// It decides the cost of a result, and never its value; see `approximate_pde`.
  Approximation approximation;
};

}  // namespace shiftback

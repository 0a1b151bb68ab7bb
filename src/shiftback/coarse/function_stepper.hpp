#pragma once

#include <shiftback/coarse/stepper.hpp>

namespace shiftback {

/// Advances the fields `before` by the duration of the description; see CoarseStepper::advance.
using CoarseStep = std::function<void(const Parameters& parameters, ConstSpan before, Span after)>;

/// A stepper from one function, each call of which counts as `microscopic_steps`.
std::shared_ptr<CoarseStepper> coarse_stepper(const Description& description, CoarseStep step,
                                              int microscopic_steps = 1);

/// A simulator whose own state has more in it than the fields.
template <class State>
struct Microscopic {
  /// Any state of the right shape. Every lifting begins by resetting a copy of it.
  State blank;

  /// Advances the state by the duration of the description.
  std::function<void(const Parameters& parameters, State& state)> step;

  std::function<void(const State& state, Span fields)> restrict_to_fields;

  /// Makes the state restrict to `fields`, and leaves its other variables as they are.
  std::function<void(ConstSpan fields, State& state)> reset;

  int steps = 15;          ///< per coarse step
  int lifting_steps = 10;  ///< enough for the other variables to forget their start
};

/// A stepper that lifts by constrained runs, simulates and restricts.
template <class State>
std::shared_ptr<CoarseStepper> lifted_stepper(Description description, Microscopic<State> model) {
  description.duration *= model.steps;
  description.takes_any_length = false;  // the blank state has one
  const int count = model.steps + model.lifting_steps;
  return coarse_stepper(
      description,
      [model = std::move(model)](const Parameters& parameters, ConstSpan before, Span after) {
        State state = model.blank;
        model.reset(before, state);
        for (int run = 0; run < model.lifting_steps; ++run) {
          model.step(parameters, state);
          model.reset(before, state);
        }
        for (int step = 0; step < model.steps; ++step) model.step(parameters, state);
        model.restrict_to_fields(state, after);
      },
      count);
}

}  // namespace shiftback

#include <shiftback/far/far_states.hpp>

#include <shiftback/far/free_tail.hpp>
#include <shiftback/far/orientation.hpp>
#include <shiftback/far/uniform_state.hpp>
#include <shiftback/problem/scales.hpp>

#include <fmt/format.h>

namespace shiftback {
namespace {

/// States that differ by less than this share of the scales are one, given to seven digits.
constexpr double largest_gap_of_one_state = 1e-5;

/// A state that moves farther from one point of a branch to the next has jumped to another.
constexpr double longest_move = 0.5;

ComputationError no_steady_state(Side side) {
  return ComputationError{
      fmt::format(
          "the wave needs a steady state at x = {}, and there is none near its values there",
          side == Side::left ? "0" : "length"),
      fmt::format(R"(Give it as "{}")", key_of(side))};
}

/// A shock of a system takes only as many values from its trailing end as there are disturbances
/// that come in. The jump conditions fix the rest. Values that are given go first.
std::vector<bool> fields_left_free(const WaveProblem& problem, const Wave& wave, Side side) {
  const Layout& layout = problem.layout();
  const FreeTail tail = FreeTail::of(problem, wave, side);
  const bool is_partial = tail.incoming > 0 && tail.outgoing > 0;
  std::vector<bool> is_free(layout.fields.size(), is_partial);
  if (!is_partial) return is_free;
  const PartialState given = problem.stepper->given_state(wave.parameters, side);
  const Vector varying = extents(problem, wave.state);
  int needed = tail.incoming;
  for (const bool is_given : {true, false}) {
    for (Index f = 0; f < layout.field_count() && needed > 0; ++f) {
      if (given[f].has_value() != is_given || varying[f] == 0) continue;
      is_free[f] = false;
      --needed;
    }
  }
  return is_free;
}

}  // namespace

FarStates::FarStates(const WaveProblem& problem, const Wave& wave)
    : problem_(problem),
      orientation_(orientation_of(problem, wave)),
      may_have_wake_(problem.wave.has_open_ends() && !orientation_.holds_both_ends),
      is_free_(orientation_.holds_both_ends
                   ? fields_left_free(problem, wave, orientation_.trailing())
                   : std::vector<bool>()) {
  for (const Side side : both_sides) {
    if (!holds(side)) continue;
    const auto steady = steady_end(problem, wave, side);
    if (!steady) throw no_steady_state(side);
    end(side) = {*steady, wave.parameters.values, *steady};
  }
  const auto ahead = problem.stepper->whole_state(wave.parameters, Side::right);
  is_pulse_ = holds(Side::left) && ahead &&
              relative_size(difference(left_.anchor, *ahead), problem.scales().fields) <=
                  largest_gap_of_one_state;
}

const Vector& FarStates::state(const Parameters& parameters, Side side) {
  End& known = end(side);
  if (known.parameters == parameters.values) return known.values;
  auto values = problem_.stepper->whole_state(parameters, side);
  if (!values) {
    values = steady_state_near(problem_, parameters,
                               is_pulse_ ? problem_.ahead(parameters) : known.anchor,
                               problem_.stepper->given_state(parameters, side), longest_move);
  }
  if (!values) throw no_steady_state(side);
  known.parameters = parameters.values;
  return known.values = std::move(*values);
}

bool FarStates::holds_whole_state(Side side) const {
  return side == orientation_.leading || (holds(side) && std::ranges::count(is_free_, true) == 0);
}

void FarStates::anchor_at(const Parameters& parameters) {
  for (const Side side : both_sides) {
    if (holds(side)) end(side).anchor = state(parameters, side);
  }
}

Domain FarStates::domain(const Parameters& parameters, std::optional<Index> invader) {
  const Layout& layout = problem_.layout();
  std::vector<Ends> ends(layout.fields.size());
  for (const Side side : both_sides) {
    for (Index f = 0; holds(side) && f < layout.field_count(); ++f) {
      if (side == orientation_.leading ? f != invader : !is_free_[f])
        ends[f][side] = holding(layout.fields[f], state(parameters, side)[f]);
    }
  }
  return Domain::open(std::move(ends));
}

void FarStates::describe(Wave& wave) {
  wave.orientation = orientation_;
  if (!may_have_wake_) return;
  wave.wake = FreeTail::of(problem_, wave, orientation_.trailing()).limit;
  may_have_wake_ = wave.wake.has_value();
}

}  // namespace shiftback

#pragma once

#include <shiftback/kind/wave_kind.hpp>

namespace shiftback {

/// For each field that rises within too few sites.
std::vector<Warning> resolution_warnings(const WaveProblem& problem, ConstSpan state);

/// For each field that has not levelled off at an end, or not on the state that is given there.
std::vector<Warning> fit_warnings(const WaveProblem& problem, const Wave& wave);

/// The slope at an end, as a share of the steepest, in the field that has the largest.
double tail_at(const WaveProblem& problem, const Wave& wave, Side side);

/// Whether the front itself lies within the domain, and the wave nears the state that it moves
/// into.
Check ends_check(const WaveProblem& problem, const Wave& wave);

/// For a wave with both ends held: whether anything still flows in at the trailing one.
Check shock_check(const WaveProblem& problem, const Wave& wave);

/// If the stepper's noise does not allow the tolerance.
std::optional<std::string> noise_warning(const WaveProblem& problem, const Wave& wave);

}  // namespace shiftback

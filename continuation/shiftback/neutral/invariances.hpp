#pragma once

#include <shiftback/problem/problem.hpp>
#include <shiftback/result/neutral_mode.hpp>

namespace shiftback {

// Both are found from coarse steps of disturbed copies of a state, and hold to the stepper's noise.

/// The weighted totals that a step between walls conserves, with the values that the state gives
/// them.
NeutralModes conserved_totals(const WaveProblem& problem, const Parameters& parameters,
                              ConstSpan state);

/// The changes U -> U + e (G U + g) that commute with a step and keep the totals and any given far
/// state, as far as they move this state in different directions. G mixes only fields that diffuse
/// alike.
NeutralModes field_symmetries(const WaveProblem& problem, const Parameters& parameters,
                              ConstSpan state, const NeutralModes& totals = {});

/// Of each field over the whole lattice.
Vector field_means(const Layout& layout, ConstSpan state);

/// G U + g, for the coefficients of a symmetry.
Vector symmetry_direction(const Layout& layout, ConstSpan coefficients, ConstSpan state);

}  // namespace shiftback

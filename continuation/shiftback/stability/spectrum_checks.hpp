#pragma once

#include <shiftback/stability/verdict.hpp>
#include <shiftback/stability/weighted_map.hpp>

namespace shiftback {

/// Whether the slope of a travelling wave is an eigenfunction with the rate zero, as on the line.
/// If not, no other eigenvalue is more accurate.
Check translation_check(const WaveProblem& problem, const Wave& wave, const WeightedMap& map,
                        const Stability& found);

/// The same for a modulated wave, whose translation and phase must both have the multiplier 1.
Check phase_check(const WaveProblem& problem, const Wave& wave, const Stability& found);

/// Whether the map itself confirms the point eigenvalues. `noise` is the error of its products, as
/// a rate.
Check residual_check(const Stability& found, double noise);

/// Whether the eigenfunctions that decide the verdict are resolved, and so belong to the wave and
/// not to the grid.
Check grid_check(const WaveProblem& problem, const Wave& wave, const Stability& found);

/// Whether what was taken for continuum lies left of its edge, or of the axis.
Check continuum_check(const Stability& found, const Margins& margins);

/// Whether the derivative of a black box, as it was assembled, predicts another of its products.
Check derivative_check(const WeightedMap& map, const Stability& found);

/// The worse `far_field_check` of a black box.
Check far_fields_check(const WaveProblem& problem, const Wave& wave,
                       const std::array<Vector, 2>& states);

/// `shortfall` says why an eigenvalue may have been missed, and is empty if none was.
Check search_check(const std::string& shortfall);

}  // namespace shiftback

#pragma once

#include <shiftback/stability/eigenvalue_search.hpp>

namespace shiftback {

/// Rounding turns a double real eigenvalue into a complex pair. Those with less than this imaginary
/// part become two real ones again.
void separate_real_twins(const Space& space, std::vector<Eigenvalue>& found, double resolution);

/// Arnoldi's method finds one eigenfunction of a repeated eigenvalue, or more by rounding. If one
/// is near the axis or right of it, this surveys the region from other starts, until nothing new
/// turns up or there are `most_copies`. It takes the scale and the resolution from `so_far`.
void add_copies(EigenvalueSearch& search, EigenvalueSearch::Region region, int wanted,
                EigenvalueSearch::Survey& survey, Index most_copies, const Stability& so_far);

}  // namespace shiftback

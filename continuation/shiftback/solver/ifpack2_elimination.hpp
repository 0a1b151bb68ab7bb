#pragma once

#include <shiftback/algebra/elimination.hpp>

namespace shiftback {

/// By Ifpack2's wrapper of the sparse LU KLU2. Its incomplete factorisations do not pivot, which
/// pinned matrices need. It takes square matrices only, so the caller names the `spare` rows, in
/// rising order, without which the rest is regular. Throws ComputationError if it is singular.
std::unique_ptr<Elimination> ifpack2_elimination(const TallBand& matrix,
                                                 const std::vector<Index>& spare);

}  // namespace shiftback

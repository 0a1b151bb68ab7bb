#pragma once

#include <shiftback/solver/system.hpp>

namespace shiftback {

/// The product with a matrix and its borders, which must outlive the map.
LinearMap bordered(LinearMap inner, const std::vector<Border>& borders);

/// Borders around a matrix that has borders itself, as one set around the innermost matrix.
std::vector<Border> nested(std::vector<Border> inner, const std::vector<Border>& outer);

}  // namespace shiftback

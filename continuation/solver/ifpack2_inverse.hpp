#pragma once

#include <shiftback/algebra/band_matrix.hpp>

namespace shiftback {

/// The inverse of a band matrix by Ifpack2's wrapper of the sparse LU KLU2. Its incomplete
/// factorisations do not pivot, which the pinned matrices of BandPreconditioner need.
/// Throws ComputationError if the matrix is singular.
LinearMap ifpack2_inverse(const BandMatrix& matrix);

}  // namespace shiftback

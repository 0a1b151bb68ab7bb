#pragma once

#include <shiftback/algebra/band_matrix.hpp>

namespace shiftback {

/// The inverse of a band matrix, by LAPACK's LU with partial pivoting.
/// Throws ComputationError if the matrix is singular.
LinearMap band_inverse(const BandMatrix& matrix);

}  // namespace shiftback

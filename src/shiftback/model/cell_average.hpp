#pragma once

#include <shiftback/model/expression.hpp>

namespace shiftback {

/// A reaction whose jumps and kinks are averaged over the neighbouring cells, by the slopes of
/// their arguments. Its inputs are the fields and then their slopes.
///
/// Taken at the sites alone, a jump is blind to where it lies between two. A front then sticks to
/// the lattice, and the derivative lacks the delta function. The average is smooth and of second
/// order, and differs only within two sites of the jump.
Expression cell_averaged(const Expression& reaction, Index field_count, double dx);

}  // namespace shiftback

#pragma once

#include <shiftback/branch/surface.hpp>
#include <shiftback/equations/wave_equations.hpp>

namespace shiftback {

/// Newton's method on the surface of waves for a Bogdanov-Takens point, where the Jacobian has a
/// null vector and a generalised one. The guess is a point of the wave equations with two
/// parameters. None if there is no such point within `reach` of it, in the coordinates of the
/// surface.
std::optional<Vector> double_zero_near(WaveEquations& equations, Surface& surface, Vector guess,
                                       double reach, Observer& observer);

}  // namespace shiftback

#pragma once

#include <shiftback/problem/uniform_pde.hpp>

namespace shiftback {

/// Up to this size a rate counts as zero: it does nothing while the wave passes, or is noise.
double neutral_rate(const WaveProblem& problem);

/// The change v with matrix v = -rate; the matrix is for the problem's scales.
Vector newton_step(const WaveProblem& problem, Vector rate, DenseMatrix<double> matrix);

/// The uniform steady state near `values`, by Newton's method; none if that fails, or moves a field
/// by more than `radius` times its scale. The given values stay, and so does what no reaction
/// fixes.
std::optional<Vector> steady_state_near(const WaveProblem& problem, const Parameters& parameters,
                                        Vector values, const PartialState& given, double radius);

/// The velocity at which the medium carries long disturbances of a field, and of those that are
/// tied to it.
double medium_velocity(const WaveProblem& problem, const Dispersion& dispersion, Index field);

/// The velocities, in the frame of the PDE, of the uniform disturbances that neither grow nor
/// decay. There is one for each conserved quantity, and for each direction of a family of steady
/// states.
Vector neutral_velocities(const WaveProblem& problem, const UniformPde& pde);

}  // namespace shiftback

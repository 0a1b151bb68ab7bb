#pragma once

#include <shiftback/branch/curve.hpp>
#include <shiftback/solver/linear_solver.hpp>

namespace shiftback {

/// The Jacobian of a curve, bordered by the parameter's column and the tangent's row, is singular
/// at branch points and nowhere else. This is that border, as the first of `count`.
Border arclength_border(const Evaluation& at, const CurvePoint& along, std::size_t count = 1);

/// A direction of length 1 that has some of every other in it. Each number gives another.
Vector generic_direction(const CurvePoint& at, int number);

/// One of `count` borders, which makes that matrix regular where `direction` is a null vector.
Border border_against(const CurvePoint& at, ConstSpan direction, int number, std::size_t count);

/// The direction that that matrix resists least, by inverse iteration.
struct SoftMode {
  Vector direction;
  double response = 0;  ///< the length of the answer to a column of length 1
  double turn = 0;      ///< in the last iteration: about (its eigenvalue / the next)^2
};

SoftMode soft_mode(const CurvePoint& place, const LinearMap& inverse, int iterations = 3);

/// That of the approximate Jacobian or, with a solver, that of the true one.
SoftMode soft_mode(const CurvePoint& place, LinearSolver* solver);

/// Newton's method that moves neither along the tangent of `along` nor along the row of `against`,
/// and so converges at a singular point too. None if the residual stays above `tolerance`.
std::optional<Solution> solution_across(System& system, LinearSolver& solver,
                                        const CurvePoint& along, const Border& against,
                                        Vector guess, double tolerance);

/// At a branch point of this multiplicity: an orthonormal basis of the directions in which
/// solutions can leave at right angles to the tangent.
std::vector<Vector> null_vectors(LinearSolver& solver, const CurvePoint& at, int multiplicity);

}  // namespace shiftback

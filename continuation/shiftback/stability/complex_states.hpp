#pragma once

#include <shiftback/solver/band_preconditioner.hpp>
#include <shiftback/stability/weighted_map.hpp>

namespace shiftback {

/// A complex state is stored as a real one with twice the fields: real parts, then imaginary ones.
Layout doubled(Layout layout);

/// For multiplier - L on such states. On a ring, they gain the phase `twist` with each turn.
BandPreconditioner complex_preconditioner(const WaveProblem& problem,
                                          const WeightedMap::Approximation& parts,
                                          Complex multiplier, double twist = 0);

/// The solution of (multiplier - L) v + h b = 0 and <b, v> = 1, for a b of length 1. Near a simple
/// multiplier of L, h is about the way to that, and v about its eigenfunction.
struct BorderedSolution {
  std::vector<Complex> function;
  Complex h;
};

/// `apply` is L on complex states, with that twist. Throws ComputationError if GMRES fails.
BorderedSolution solve_bordered(const WaveProblem& problem, const WeightedMap& map,
                                const LinearMap& apply, Complex multiplier, double twist,
                                const std::vector<Complex>& b, Gmres& gmres, Observer& observer);

/// The solution of (multiplier - L) v + h b = right_side and <b, v> = 0, without a twist. An empty
/// b leaves h out.
BorderedSolution solve_shifted(const WaveProblem& problem, const WeightedMap& map,
                               Complex multiplier, const std::vector<Complex>& b,
                               const std::vector<Complex>& right_side, Gmres& gmres,
                               Observer& observer);

/// L on complex states.
LinearMap on_both_parts(const WeightedMap& map);

void normalise(const Ranks& ranks, std::vector<Complex>& function);

}  // namespace shiftback

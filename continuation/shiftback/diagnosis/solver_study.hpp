#pragma once

#include <shiftback/problem/problem.hpp>
#include <shiftback/result/observer.hpp>

namespace shiftback {

/// The relative residual before the first iteration of GMRES and after each.
struct GmresHistories {
  Vector preconditioned;
  Vector plain;
};

/// For the first Newton step from `start`, to 1e-10 or for 300 iterations.
GmresHistories study_gmres(const WaveProblem& problem, const Wave& start, Observer& observer);

/// All eigenvalues of the bordered Jacobian A and of the preconditioner M, scaled as I - L is.
struct MatrixSpectra {
  std::vector<Complex> jacobian;
  std::vector<Complex> preconditioner;
  std::vector<Complex> preconditioned;
};

/// Builds the matrices densely, so the time grows with the cube of the number of unknowns.
MatrixSpectra study_matrices(const WaveProblem& problem, const Wave& wave, Observer& observer);

/// Where eigenvalues lie. GMRES is fast if they cluster at 1.
struct Clustering {
  double least = 0;  ///< of their moduli
  double largest = 0;
  double share_near_one = 0;  ///< within 0.2 of it
};

Clustering clustering_of(const std::vector<Complex>& values);

}  // namespace shiftback

#pragma once

#include <shiftback/model/settings.hpp>
#include <shiftback/solver/local_band_system.hpp>

namespace shiftback {

/// Solves with a pinned band matrix whose rows the ranks share. Each eliminates its inner unknowns,
/// and all solve the few equations that are left for the seams. That is exact, so GMRES takes the
/// same steps on any number of ranks.
class BandSolver {
 public:
  /// The matrix is interleaved on the layout's window, and has a diagonal on each side at least.
  /// Throws ComputationError if it is singular.
  BandSolver(Layout layout, const BandRows& matrix, std::optional<Pin> pin,
             Factorization factorization);

  /// The right side is a state. The solution is interleaved on the window, and is written as far as
  /// the own rows reach. Returns what is left over in the dropped row, if that is on this rank.
  double solve(ConstSpan right_side, double pinned_value, Span solution) const;

  /// That of the determinant, with the pin in the place of the dropped row; 0 with Ifpack2.
  int sign() const { return sign_; }

 private:
  /// Adds what these values on the seams do to the equations, eliminated, to `values`. Returns the
  /// largest entry of that.
  double add_seams(double factor, ConstSpan seams, Span values) const;

  /// Factors the inner unknowns, and returns the equations that are left, one after another, each
  /// with its entries on both seams.
  Vector eliminate(const BandRows& matrix, Factorization factorization);

  void factor_seams(Vector own_equations);
  void solve_seams(Span values) const;

  Layout layout_;
  LocalBandSystem equations_;
  std::vector<LocalBandSystem::Coupling> couplings_;
  std::unique_ptr<Elimination> inner_;

  std::vector<std::pair<Index, double>> dropped_row_;  ///< by column

  std::vector<Index> left_over_;  ///< how many equations each rank leaves
  Inverse seam_inverse_;
  int sign_ = 0;

  mutable Vector values_;
  mutable Vector from_seams_;  ///< zero between uses
  mutable Vector message_;
  mutable Vector seam_right_side_;
  mutable Vector seams_;  ///< all of them, with an unused one at each wall
};

}  // namespace shiftback

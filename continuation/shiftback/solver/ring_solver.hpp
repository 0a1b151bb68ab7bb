#pragma once

#include <shiftback/algebra/band_rows.hpp>
#include <shiftback/algebra/elimination.hpp>
#include <shiftback/coarse/layout.hpp>
#include <shiftback/model/settings.hpp>

namespace shiftback {

/// Solves with a cyclic band matrix. With its sites in the order 0, N - 1, 1, N - 2, ..., that is a
/// plain band of twice the width.
class RingSolver {
 public:
  /// The matrix is interleaved. Throws ComputationError if it is singular.
  RingSolver(const Layout& layout, const BandRows& matrix, Factorization factorization);

  /// The right side is a state, and the solution is interleaved.
  void solve(ConstSpan right_side, Span solution) const;

  /// That of the determinant; 0 with Ifpack2.
  int sign() const { return factors_->sign(); }

 private:
  /// Where the first field of a site lies in that order.
  Index place_of(Index site) const {
    return fields_ * (2 * site < sites_ ? 2 * site : 2 * (sites_ - site) - 1);
  }

  Index fields_;
  Index sites_;
  std::unique_ptr<Elimination> factors_;
  mutable Vector values_;
};

}  // namespace shiftback

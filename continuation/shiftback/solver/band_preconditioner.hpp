#pragma once

#include <shiftback/solver/band_solver.hpp>
#include <shiftback/solver/ring_solver.hpp>
#include <shiftback/solver/system.hpp>

namespace shiftback {

/// Solves with K P^-1 and any borders around it, for an interleaved band matrix K on the window of
/// a layout, and a P whose band lies within that of K.
///
/// For a wave K is nearly singular, and for a front into an unstable state it is so to within
/// exp(-length), although the bordered matrix is well conditioned. Solves with K would lose every
/// digit, so the pinned K is factored, and the dropped row joins the equations of the borders. A
/// cyclic K takes no pin.
class BandPreconditioner {
 public:
  /// Turns K x into P x. The products are states, and x is interleaved on the window.
  using Numerator = std::function<void(ConstSpan x, Span product)>;

  BandPreconditioner(Layout layout, const BandRows& k, Numerator p, std::optional<Pin> pin,
                     Factorization factorization);

  /// With P as a matrix like K.
  BandPreconditioner(const Layout& layout, const BandMatrix& k, BandMatrix p,
                     std::optional<Pin> pin, Factorization factorization);

  /// The map works on a state followed by the unknowns of the borders, and allocates nothing. It
  /// must not outlive this object. Its sign takes the determinant of P to be positive.
  Inverse inverse(std::vector<Border> borders) const;

 private:
  /// A solution of all rows but the dropped one, and this rank's share of what is left over in that
  /// row.
  struct Response {
    Vector state;
    double defect = 0;
  };

  /// Writes such a solution, and returns the share.
  double respond(ConstSpan right_side, double pinned_value, Span state) const;

  Layout layout_;
  Numerator p_;
  std::optional<Index> dropped_entry_;  ///< of a state, if the dropped row is on this rank
  std::optional<BandSolver> solver_;    ///< one of these two
  std::optional<RingSolver> ring_solver_;
  std::optional<Response> to_pin_;
  mutable Vector solved_;
};

}  // namespace shiftback

#pragma once

#include <shiftback/algebra/band_matrix.hpp>
#include <shiftback/coarse/layout.hpp>
#include <shiftback/model/settings.hpp>
#include <shiftback/solver/system.hpp>

#include <optional>

namespace shiftback {

/// Makes a band matrix with one tiny singular value regular, and keeps its band: one equation gives
/// way to one that sets an unknown. Both indices are interleaved, and `unknown <= dropped_row`.
struct Pin {
  Index unknown;      ///< where the right singular vector is large
  Index dropped_row;  ///< where the left singular vector is large
};

/// Solves with K P^-1 and any borders around it, for interleaved band matrices K and P.
///
/// For a wave K is nearly singular, and for a front into an unstable state it is so to within
/// exp(-length), although the bordered matrix is well conditioned. Solves with K would lose every
/// digit, so the pinned K is factored, and the dropped row joins the equations of the borders.
class BandPreconditioner {
 public:
  BandPreconditioner(Layout layout, BandMatrix k, BandMatrix p, std::optional<Pin> pin,
                     Factorization factorization);

  /// The map works on a state followed by the unknowns of the borders. It must not outlive this
  /// object.
  LinearMap inverse(std::vector<Border> borders) const;

 private:
  /// A solution of all rows but the dropped one, and what is left over in that row.
  struct Response {
    Vector state;
    double defect = 0;
  };

  void respond(ConstSpan right_side, double pinned_value, Response& response) const;

  Layout layout_;
  BandMatrix p_;
  std::optional<Pin> pin_;
  Index dropped_begin_ = 0;  ///< the first column of the dropped row
  Vector dropped_row_;
  LinearMap pinned_inverse_;
  Response to_pin_;
  mutable Vector by_site_;
  mutable Vector solved_;
};

}  // namespace shiftback

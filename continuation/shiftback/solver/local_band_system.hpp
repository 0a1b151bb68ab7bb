#pragma once

#include <shiftback/algebra/band_rows.hpp>
#include <shiftback/algebra/elimination.hpp>
#include <shiftback/coarse/layout.hpp>

#include <optional>

namespace shiftback {

/// Makes a band matrix with one tiny singular value regular, and keeps its band: one equation gives
/// way to one that sets an unknown. Both indices are interleaved on the whole lattice. The
/// dropped row is that of the unknown itself or, for a front into an unstable state, that of the
/// same field at the wall which the front heads for, on either side.
struct Pin {
  Index unknown;      ///< where the right singular vector is large
  Index dropped_row;  ///< where the left singular vector is large
};

/// The equations of a pinned band matrix that one rank holds, in the order of their elimination.
///
/// The unknowns that the equations of two neighbours share form a *seam*. The others are inner
/// unknowns, on which the equations are a tall band. The last of several ranks takes everything in
/// reverse, since elimination is cheapest towards a seam.
class LocalBandSystem {
 public:
  /// The matrix is interleaved on the layout's window.
  LocalBandSystem(const Layout& layout, const BandRows& matrix, std::optional<Pin> pin);

  Index count() const { return size_ + (pin_ ? 1 : 0) - (dropped_ ? 1 : 0); }
  Index inner_count() const { return inner_end_ - inner_begin_; }
  Index seam_width() const { return lower_ + upper_; }
  bool has_two_seams() const { return inner_begin_ > 0 && inner_end_ < size_; }

  /// On the inner unknowns. It must not outlive this object or the matrix.
  TallBand inner_band(const BandRows& matrix) const;

  /// Without these, as many equations are left as inner unknowns, and they fix those.
  std::vector<Index> spare_equations() const;

  /// An entry of an equation on a seam.
  struct Coupling {
    Index equation;
    Index unknown;  ///< those of the left seam come first, and then those of the right one
    double value;
  };
  std::vector<Coupling> couplings(const BandRows& matrix) const;

  /// From an interleaved right side for the own rows to that of the equations.
  void arrange(Vector& right_side, double pinned_value) const;

  /// Puts the inner unknowns and those of both seams in their places on the window.
  void place(ConstSpan inner, ConstSpan seams, Span on_window) const;

  /// Among the own rows, if it is one.
  std::optional<Index> dropped_row() const { return dropped_; }

  /// Whether the order of these equations and inner unknowns changes the sign of the determinant,
  /// from that of the matrix in which the pin takes the place of the dropped row.
  bool is_odd_order() const;

  /// Where the own rows begin on the window.
  Index offset() const { return offset_; }

 private:
  /// The own row on whose diagonal an equation is centred, and whether it is the pin's.
  std::pair<Index, bool> row_of(Index equation) const;

  /// The row of the pinned field that fixes its unknown on the other side of the cut before the own
  /// row `cut`, if there is one.
  std::optional<Index> row_marching_across(Index cut) const;

  /// Where an own unknown lies among the inner ones.
  Index inner_position(Index unknown) const {
    return is_reversed_ ? inner_end_ - 1 - unknown : unknown - inner_begin_;
  }

  /// Calls visit(own unknown, value) along the band of an equation.
  template <class Visit>
  void for_entries(const BandRows& matrix, Index equation, Visit visit) const;

  Index size_;
  Index fields_;
  Index offset_;
  Index lower_;
  Index upper_;
  Index inner_begin_;
  Index inner_end_;
  bool is_reversed_;

  // As own rows. The first two are absent if they lie on another rank.
  std::optional<Index> pin_;
  std::optional<Index> dropped_;
  Pin anywhere_{};  ///< both, wherever they lie
};

}  // namespace shiftback

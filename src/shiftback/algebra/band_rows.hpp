#pragma once

#include <shiftback/algebra/band_matrix.hpp>

#include <optional>

namespace shiftback {

/// The rows of a band matrix, which need never exist as a whole: they may be made a block at a
/// time, while that is in the cache. It is cheapest to ask for them in order, or in reverse.
class BandRows {
 public:
  /// A piece along the diagonal, from the row `first` on. Its rows from `begin` to before `end` are
  /// those of the whole; all three count in the whole.
  struct Block {
    BandMatrix matrix;
    Index first;
    Index begin;
    Index end;
  };

  /// It must not outlive the matrix.
  BandRows(const BandMatrix& whole)  // NOLINT(google-explicit-constructor): a view of it
      : whole_(&whole) {}

  /// `make(row)` gives a block with that row. All have the same band.
  explicit BandRows(std::function<Block(Index row)> make)
      : make_(std::move(make)), block_(make_(0)) {}

  Index lower() const { return matrix().lower(); }
  Index upper() const { return matrix().upper(); }
  bool is_cyclic() const { return matrix().is_cyclic(); }

  /// Calls visit(column, entry) along the band of a row, also outside the matrix.
  template <class Visit>
  void for_entries(Index row, Visit visit) const {
    if (block_ && (row < block_->begin || row >= block_->end)) block_ = make_(row);
    const BandMatrix& held = matrix();
    const Index place = block_ ? row - block_->first : row;
    for (Index k = -held.lower(); k <= held.upper(); ++k) visit(row + k, held.diagonal(k)[place]);
  }

 private:
  const BandMatrix& matrix() const { return block_ ? block_->matrix : *whole_; }

  const BandMatrix* whole_ = nullptr;
  std::function<Block(Index)> make_;
  mutable std::optional<Block> block_;
};

}  // namespace shiftback

#pragma once

#include <shiftback/parallel/ranks.hpp>

namespace shiftback {

/// The vectors of the solver, as ranks share them. A rank holds its own sites of one field after
/// another, and then any further entries, such as a speed, which all ranks hold alike.
class Space {
 public:
  /// Of vectors that one process holds whole.
  Space() = default;
  Space(const Ranks& ranks, Index fields, Index sites, Stretch own)
      : ranks_(&ranks), fields_(fields), sites_(sites), own_(own) {}

  const Ranks& ranks() const { return *ranks_; }

  /// The entries that this rank contributes to a sum over the whole vector.
  ConstSpan share(ConstSpan a) const {
    return ranks_->is_first() ? a : a.first(std::min(std::ssize(a), fields_ * own_.count));
  }

  /// Over the length of a.
  double dot(ConstSpan a, ConstSpan b) const { return ranks_->sum(shiftback::dot(share(a), b)); }
  double norm(ConstSpan a) const { return std::sqrt(dot(a, a)); }
  double max_norm(ConstSpan a) const { return ranks_->max(shiftback::max_norm(a)); }

  /// The length of the whole vector, of which this rank holds `length` entries.
  Index whole_length(Index length) const { return length + fields_ * (sites_ - own_.count); }

  /// Where an entry lies in the whole vector.
  Index whole_position(Index entry) const {
    if (entry >= fields_ * own_.count) return whole_length(entry);
    return entry / own_.count * sites_ + own_.first + entry % own_.count;
  }

  /// What this rank holds of a whole vector.
  Vector part_of(ConstSpan whole) const {
    Vector part(whole.size() - whole_length(0));
    auto next = part.begin();
    for (Index f = 0; f < fields_; ++f)
      next = std::copy_n(&whole[f * sites_ + own_.first], own_.count, next);
    std::ranges::copy(whole.subspan(fields_ * sites_), next);
    return part;
  }

 private:
  const Ranks* ranks_ = &single_rank();
  Index fields_ = 0;
  Index sites_ = 0;
  Stretch own_;
};

}  // namespace shiftback

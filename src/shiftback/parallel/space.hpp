#pragma once

#include <shiftback/parallel/ranks.hpp>

#include <array>
#include <cstdint>
#include <cstring>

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

  /// How many entries of a vector belong to this rank's sites.
  Index state_size() const { return fields_ * own_.count; }

  /// The entries that this rank contributes to a sum over the whole vector.
  ConstSpan share(ConstSpan a) const {
    return ranks_->is_first() ? a : a.first(std::min(std::ssize(a), state_size()));
  }

  /// Over the length of a.
  double dot(ConstSpan a, ConstSpan b) const { return ranks_->sum(shiftback::dot(share(a), b)); }
  double norm(ConstSpan a) const { return std::sqrt(dot(a, a)); }
  double max_norm(ConstSpan a) const { return ranks_->max(shiftback::max_norm(a)); }

  /// The length of the whole vector, of which this rank holds `length` entries.
  Index whole_length(Index length) const { return length + fields_ * (sites_ - own_.count); }

  /// Where an entry lies in the whole vector.
  Index whole_position(Index entry) const {
    if (entry >= state_size()) return whole_length(entry);
    return entry / own_.count * sites_ + own_.first + entry % own_.count;
  }

  /// A number between -1 and 1 for an entry, as if random but the same on any count of ranks. Each
  /// seed gives others.
  double scattered(Index entry, int seed) const {
    constexpr std::uint64_t odd_factor = 0x9e3779b97f4a7c15;
    auto bits = static_cast<std::uint64_t>(whole_position(entry) + 1) +
                (static_cast<std::uint64_t>(seed) << 40U);
    for (int round = 0; round < 3; ++round) bits = (bits ^ (bits >> 29U)) * odd_factor;
    return static_cast<double>(bits >> 11U) * 0x1p-52 - 1;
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

  /// The other way: on every rank, the whole of a vector.
  Vector whole_of(ConstSpan part) const {
    if (ranks_->count() == 1) return {part.begin(), part.end()};
    Vector whole(whole_length(std::ssize(part)));
    for (Index f = 0; f < fields_; ++f) {
      const ConstSpan own = part.subspan(f * own_.count, own_.count);
      const std::string bytes = ranks_->broadcast(
          ranks_->joined({reinterpret_cast<const char*>(own.data()), own.size_bytes()}), 0);
      std::memcpy(&whole[f * sites_], bytes.data(), bytes.size());
    }
    std::ranges::copy(part.subspan(state_size()), whole.begin() + fields_ * sites_);
    return whole;
  }

 private:
  const Ranks* ranks_ = &single_rank();
  Index fields_ = 0;
  Index sites_ = 0;
  Stretch own_;
};

/// The inner product of two complex states.
inline Complex product_of(const Ranks& ranks, const std::vector<Complex>& a,
                          const std::vector<Complex>& b) {
  Complex sum;
  for (std::size_t i = 0; i < a.size(); ++i) sum += std::conj(a[i]) * b[i];
  std::array parts{sum.real(), sum.imag()};
  ranks.add_up(parts);
  return {parts[0], parts[1]};
}

}  // namespace shiftback

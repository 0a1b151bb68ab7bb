#pragma once

#include <shiftback/parallel/ranks.hpp>

#include <algorithm>
#include <memory>

namespace shiftback {

/// One rank's share of a lattice. Ranks own their sites in their order.
struct Partition {
  const Ranks* ranks = nullptr;
  Stretch own;
  Stretch window;  ///< its own sites and a halo on each side, as far as the lattice goes

  /// From the own sites of any number of fields to their window: one exchange of halos.
  LinearMap widen;
};

/// The window of a partition, on a lattice of so many sites.
inline Stretch with_halo(Stretch own, Index halo, Index sites) {
  const Index first = std::max<Index>(own.first - halo, 0);
  return {first, std::min(own.end() + halo, sites) - first};
}

/// Ranks that can split a lattice.
class Cluster : public Ranks {
 public:
  /// Into shares that differ by one site at most.
  virtual std::shared_ptr<const Partition> split(Index sites, Index halo) const = 0;
};

}  // namespace shiftback

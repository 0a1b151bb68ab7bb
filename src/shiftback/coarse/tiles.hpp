#pragma once

#include <shiftback/algebra/vector.hpp>

namespace shiftback {

/// A stretch of a lattice from the site `first` on, which gives the results for the sites from
/// `begin` to before `end`.
struct Tile {
  Index first;
  Index begin;
  Index end;
};

/// Covers a lattice with tiles of one width, whose results keep `halo` sites clear of false walls.
template <class Visit>
void for_tiles(Index sites, Index width, Index halo, Visit visit) {
  const Index last_first = sites - width;
  for (Index begin = 0, end = 0; begin < sites; begin = end) {
    const Index first = std::clamp<Index>(begin - halo, 0, last_first);
    end = first + width - (first == last_first ? 0 : halo);
    visit(Tile{first, begin, end});
  }
}

}  // namespace shiftback

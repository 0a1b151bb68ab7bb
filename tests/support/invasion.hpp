#pragma once

#include <shiftback/solver/local_band_system.hpp>

namespace shiftback {

/// Fisher's equation at the speed 1, linearised about a logistic front that has come 100 sites from
/// one wall. Its smallest singular value falls exponentially with the length. Any other field
/// diffuses and decays, and is coupled to the invading one both ways.
struct LinearisedInvasion {
  Layout layout;
  Index direction;  ///< 1 if the front heads for the right wall, and -1 if for the left
  Index invader = 0;

  Index front() const { return direction > 0 ? 100 : layout.grid.sites - 101; }
  double ahead_of_front(Index site) const { return direction * (site - front()) * layout.grid.dx; }

  Pin pin() const {
    return {layout.interleaved(invader, front()),
            layout.interleaved(invader, direction > 0 ? layout.grid.sites - 1 : 0)};
  }

  BandMatrix matrix() const {
    const Grid& grid = layout.grid;
    const double diffusion = 0.1 / (grid.dx * grid.dx);
    BandMatrix result(layout.size(), layout.field_count(), layout.field_count());
    for (Index row = 0; row < layout.size(); ++row) {
      const auto [site, field] = std::div(row, layout.field_count());
      const double u = 1 / (1 + std::exp(ahead_of_front(site)));
      result(row, row) = (field == invader ? 1 - 2 * u : -3) - 2 * diffusion;
      for (const Index side : {-1, 1}) {
        result(row, layout.interleaved(field, grid.mirrored(site + side))) +=
            diffusion + direction * side / (2 * grid.dx);
      }
      if (field == invader) continue;
      result(row, layout.interleaved(invader, site)) = 0.5;
      result(layout.interleaved(invader, site), row) = -0.2 * u;
    }
    return result;
  }
};

}  // namespace shiftback

#pragma once

#include <shiftback/map/shift_back_map.hpp>
#include <shiftback/solver/band_preconditioner.hpp>

namespace shiftback {

/// An approximate inverse of (I - the map's derivative) / (coarse time step) + slope_factor d/dx.
/// It works in the scales of the fields, so that their units do not sway the choice of pivots.
class WavePreconditioner {
 public:
  WavePreconditioner(Layout layout, BandPreconditioner band, Vector scales, double rate);

  /// As BandPreconditioner::inverse.
  Inverse inverse(std::vector<Border> borders) const;

 private:
  Layout layout_;
  BandPreconditioner band_;
  Vector scales_;
  Vector row_weights_;
};

/// It may outlive the map.
std::shared_ptr<const WavePreconditioner> wave_preconditioner(const WaveProblem& problem,
                                                              const ShiftBackMap& map,
                                                              double slope_factor,
                                                              std::optional<Pin> pin, Vector scales,
                                                              Factorization factorization);

/// The same for the map over a period, which damps nearly all modes: the inverse of I / period with
/// these borders.
LinearMap inverse_over_period(const Space& space, double period, std::vector<Border> borders);

}  // namespace shiftback

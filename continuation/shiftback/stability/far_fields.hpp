#pragma once

#include <shiftback/stability/analyse.hpp>
#include <shiftback/stability/far_field.hpp>

namespace shiftback {

/// The far fields on both sides of a wave, and the weight that they call for.
class FarFields {
 public:
  /// Real parts up to `margin` count as zero.
  FarFields(const WaveProblem& problem, const Wave& wave, const std::array<Vector, 2>& states,
            const StabilityOptions& options, double margin);

  const FarSpectra& spectra() const { return spectra_; }

  /// Whether an eigenvalue lies far enough from the weighted essential spectra for its
  /// eigenfunction to die out within the domain.
  bool isolates(Complex rate) const;

 private:
  double margin_;
  double room_behind_;
  double room_ahead_;
  FarField behind_;
  FarField ahead_;
  FarSpectra spectra_;
};

}  // namespace shiftback

#pragma once

#include <shiftback/stability/analyse.hpp>
#include <shiftback/stability/far_side.hpp>

namespace shiftback {

/// The far fields on both sides of a wave, and the weights that they call for.
///
/// Each group of fields has its own. A weight that tames the edge of a front would let a field that
/// diffuses faster grow, though that has nothing to do with the front.
class FarFields {
 public:
  /// Real parts up to `margin` count as zero.
  FarFields(const WaveProblem& problem, const Wave& wave, const std::array<Vector, 2>& states,
            const std::vector<FieldGroup>& groups, const StabilityOptions& options, double margin,
            Observer& observer);

  /// Of all groups together.
  FarSpectra spectra() const;

  /// Whether an eigenvalue lies far enough from the weighted essential spectra for its
  /// eigenfunction, of which this field is a part, to die out within the domain.
  bool isolates(Complex rate, Index field) const;

 private:
  Index field_count_;
  std::vector<FarSide> sides_;  ///< left and right, of one group after another
};

}  // namespace shiftback

#pragma once

#include <shiftback/stability/far_field.hpp>

namespace shiftback {

/// The far field of one group of fields on one side of a wave, with the weights that it calls for.
///
/// The fields share a weight if one will do. But a field that is merely driven by others there may
/// take a gentler one than they. So the resident that a species invades does not make the front
/// unstable by diffusing faster.
class FarSide {
 public:
  struct Setting {
    Side side;
    double room;                   ///< from the front to the end
    double margin;                 ///< real parts up to this count as zero
    std::optional<double> weight;  ///< if it is given
    bool is_traced;
  };

  FarSide(const WaveProblem& problem, const FarField& whole, Setting setting);

  Side side() const { return setting_.side; }
  bool has(Index field) const;

  /// Adds its part to the spectrum of this side. The first gives the weight that is shown.
  void add_to(FarSpectrum& spectrum, bool is_first) const;

  /// Whether an eigenvalue lies far enough from the weighted essential spectrum for its
  /// eigenfunction to die out before the end.
  bool isolates(Complex rate) const;

 private:
  struct Part {
    FarField field;
    double weight;
    double edge;  ///< in that weight
  };
  using Parts = std::vector<Part>;

  static double edge_of(const Parts& parts) {
    return std::ranges::max(parts, {}, &Part::edge).edge;
  }

  double chosen_weight(std::span<const FarField> fields) const;
  Part weighed(const FarField& field) const;
  Parts weighed_apart(const FarField& whole) const;
  double absolute_edge_of(Parts parts) const;

  Setting setting_;
  const WaveProblem& problem_;
  Parts parts_;
  FarSpectrum spectrum_;
};

}  // namespace shiftback

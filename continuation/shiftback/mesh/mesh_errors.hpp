#pragma once

#include <algorithm>
#include <cmath>

namespace shiftback {

/// What the latest extrapolation found of the errors of a mesh, as multiples of those that it may
/// have. Zero is unknown.
struct MeshErrors {
  double lattice = 0;
  double domain = 0;
};

/// A value whose sign matters, as the real part of an eigenvalue does.
struct Watched {
  double on_mesh;
  double limit;

  bool has_right_sign() const { return on_mesh * limit >= 0; }

  /// As MeshErrors::lattice. The mesh must not move its zero by much of a step, in which it changes
  /// by `change`.
  double error(double change) const {
    constexpr double share_of_step = 0.2;
    const double gap = std::abs(on_mesh - limit);
    return gap > 0 ? gap / (share_of_step * std::max({std::abs(limit), std::abs(change), gap / 2}))
                   : 0;
  }
};

}  // namespace shiftback

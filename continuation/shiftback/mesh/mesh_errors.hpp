#pragma once

namespace shiftback {

/// What the latest extrapolation found of the errors of a mesh, as multiples of those that it may
/// have. Zero is unknown.
struct MeshErrors {
  double lattice = 0;
  double domain = 0;
};

}  // namespace shiftback

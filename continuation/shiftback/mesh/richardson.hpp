#pragma once

#include <shiftback/algebra/vector.hpp>

#include <array>
#include <optional>

namespace shiftback {

/// One quantity on three meshes, from coarse to fine, whose error is a series in dx^2.
struct Richardson {
  std::array<double, 3> dx;
  std::array<double, 3> values;

  /// At dx = 0, from all three.
  double limit() const;

  /// The same from the two finest, for a quantity that is less smooth in dx.
  double limit_of_finest() const;

  /// How much the limits of the coarser and of the finer pair differ. That is far more than the
  /// error of `limit` at the order 2, and still half of it at the order 1.
  double error() const;

  /// The power of dx that the values follow; 0 if they do not converge steadily.
  double order() const;
};

}  // namespace shiftback

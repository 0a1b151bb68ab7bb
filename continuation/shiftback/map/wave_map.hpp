#pragma once

#include <shiftback/coarse/domain.hpp>

#include <optional>

namespace shiftback {

/// A moving frame: how fast it goes, and what lies beyond its ends.
struct Frame {
  double speed = 0;
  Domain domain;
  double share = 1;  ///< by which the shift multiplies; less than 1 only for a damped step
  std::optional<double> period;  ///< after which a modulated wave returns in it
};

/// A map that has a wave as a fixed point, at one state.
class WaveMap {
 public:
  enum class Derivative {
    none,
    as_set,
    best,
    for_many_products  ///< the best, as a matrix if that spares the steps of a black box
  };

  virtual ~WaveMap() = default;

  /// The time by which it advances.
  virtual double duration() const = 0;

  /// The image of the state.
  virtual void image(Span out) const = 0;

  /// The derivative of the image by the speed of the frame.
  virtual void speed_derivative(Span out) const = 0;

  /// The product with the derivative by the state.
  virtual void apply(ConstSpan in, Span out) const = 0;

  /// Frees that derivative. Another product would take a run of the model to get it back.
  virtual void shed_derivative() const = 0;
};

}  // namespace shiftback

#pragma once

#include <shiftback/coarse/stepper.hpp>
#include <shiftback/result/wave.hpp>

namespace shiftback {

/// A parameter of the problem, the speed or the length, as an entry of points.
struct Varied {
  std::string name;
  double range = 0;  ///< over which it varies, if that is known
  bool keeps_sign = false;

  bool is_parameter() const { return name != speed_name && name != length_name; }

  /// The change that counts as large. Over many decades that is relative to the value.
  double scale_at(double value) const {
    constexpr double most_multiple_of_value = 10;
    return keeps_sign ? std::min(range, most_multiple_of_value * std::abs(value)) : range;
  }

  /// Its value, unless that is far from that scale.
  double size_at(double value) const {
    const double change = scale_at(value);
    if (change > 0) return std::clamp(std::abs(value), change / 100, change * 100);
    return value != 0 ? std::abs(value) : 1;
  }

  double difference_step(const CoarseStepper& stepper, double value) const {
    return (stepper.noise() > noise_beyond_rounding ? std::cbrt(stepper.noise()) : 1e-6) *
           size_at(value);
  }
};

}  // namespace shiftback

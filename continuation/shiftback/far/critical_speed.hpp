#pragma once

#include <shiftback/coarse/dispersion.hpp>
#include <shiftback/coarse/domain.hpp>

namespace shiftback {

/// Per site. An edge that falls faster is sharp, as far as a lattice can tell.
inline constexpr double steepest_decay = 4;

/// How small disturbances spread into an unstable state. Speeds are towards x = length.
struct Spreading {
  double speed = 0;       ///< the critical speed: the least lambda(kappa) / kappa, towards the side
  double decay = 0;       ///< the kappa at which it is attained, for a tail exp(-kappa |x|)
  double diffusion = 0;   ///< of that tail: half the second derivative of lambda(kappa)
  Index field = 0;        ///< the one that invades
  Dispersion dispersion;  ///< of the fields that invade together
  Side side = Side::right;  ///< where the state lies

  /// The speed of a front with the tail exp(-kappa |x|).
  double speed_at(double kappa) const {
    return outward(side) * dispersion.rates(-outward(side) * kappa).front().real() / kappa;
  }

  /// By how much a front of this speed outruns the critical one.
  double lead(double front_speed) const { return outward(side) * (front_speed - speed); }

  /// Relative, from what the dispersion relation lacks of a wide kernel.
  double speed_error() const {
    if (diffusion == 0) return 0;
    return dispersion.missing_share(-outward(side) * decay) /
           (dispersion.time * decay * std::max(std::abs(speed), diffusion * decay));
  }

  /// The larger of the two kappa of a speed; the critical one if it has none.
  double steep_decay_at(double front_speed) const;
};

/// Whether uniform disturbances of a state grow.
bool is_unstable(const Dispersion& dispersion);

/// Into a state on that side. Nothing unless it is unstable.
/// Throws ComputationError if it is, but no steady front can carry its disturbances.
std::optional<Spreading> linear_spreading(const Dispersion& dispersion, const Layout& layout,
                                          Side side);

/// The same, but nothing where that would throw: for work that does not rest on the critical speed.
std::optional<Spreading> steady_spreading(const Dispersion& dispersion, const Layout& layout,
                                          Side side);

}  // namespace shiftback

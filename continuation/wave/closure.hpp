#pragma once

#include <shiftback/wave/critical_speed.hpp>

namespace shiftback {

/// The unknown that pays for the phase condition.
enum class ExtraUnknown {
  /// A front into an unstable state exists at every speed, and takes no boundary condition at its
  /// leading edge. A flux of the invading field through the far wall stands in for that condition.
  source,
  /// Any other wave has a speed of its own.
  speed,
  /// The paper's multiple of dU/dx, which amounts to a correction of the speed.
  alpha
};

/// The name under which the speed is continued.
inline const std::string speed_name = "speed";

/// Throws SettingError if the problem's speed rule does not suit its state ahead, which is unstable
/// if there is a `spreading`.
ExtraUnknown choose_closure(const WaveSettings& settings,
                            const std::optional<Spreading>& spreading);

/// What a unit flux of the invading field through the far wall adds to a state, per unit of time.
///
/// It spreads over a few sites within a coarse step. Left in the last site alone, it would give the
/// same wave, but with a kink at the wall.
Vector source_profile(const WaveProblem& problem, const Spreading& spreading);

/// The check of choose_closure, for a caller who wants to know before any work is done.
inline void require_closure(const WaveProblem& problem) {
  choose_closure(problem.wave, linear_spreading(problem, problem.parameters));
}

}  // namespace shiftback

#pragma once

#include <shiftback/coarse/description.hpp>
#include <shiftback/result/check.hpp>
#include <shiftback/result/field_measures.hpp>
#include <shiftback/result/modulation.hpp>
#include <shiftback/result/neutral_mode.hpp>

#include <memory>
#include <optional>

namespace shiftback {

/// The name under which the speed is continued.
inline const std::string speed_name = "speed";

/// The name under which the length of a ring, or of a domain between walls, is continued.
inline const std::string length_name = "lattice.length";

enum class Motion {
  none,        ///< a steady state between walls, or a uniform one on a ring
  own_speed,   ///< the speed is the wave's own, and translation is a neutral mode
  one_of_many  ///< a front into an unstable state, whose speed its far tail imposes
};

/// What sets the speed of the selected front into an unstable state: its edge, or its bulk.
enum class Regime { pulled, pushed };

inline std::string_view name_of(Regime regime) {
  return regime == Regime::pulled ? "pulled" : "pushed";
}

inline std::optional<Regime> regime_named(std::string_view name) {
  for (const Regime regime : {Regime::pulled, Regime::pushed}) {
    if (name == name_of(regime)) return regime;
  }
  return std::nullopt;
}

/// How a wave lies in its domain.
struct Orientation {
  /// The end that it moves towards through the medium, which a drift may carry the other way.
  Side leading = Side::right;

  /// Whether the state at the other end must be given too, as for a shock.
  bool holds_both_ends = false;

  Side trailing() const { return opposite(leading); }
  bool operator==(const Orientation&) const = default;
};

struct Wave;

/// What goes with a wave whose speed and parameters are those of the continuum limit. Its state is
/// still the solution on its mesh.
struct Extrapolation {
  Parameters on_mesh;  ///< the speed and the varied parameters of that solution

  /// The estimated absolute error, from the lattice and the domain. None if the finer meshes had no
  /// such wave, so that all values are still those of its own.
  std::optional<double> speed_error;

  std::optional<double> order;        ///< of convergence, if the meshes differ enough to tell
  std::vector<Measures> fields;       ///< in the limit
  std::shared_ptr<const Wave> finer;  ///< the solution on the next mesh, unless this one was stored
};

/// What goes with a wave that is the mean over the calls of a random stepper.
struct Sampling {
  double speed_error = 0;  ///< one standard error
  long calls = 0;          ///< that were made for it
  double drift = 0;        ///< between the two halves of those, in standard errors
  Vector field_errors;     ///< per field, the largest standard error of a site

  /// By how much the speed exceeds that with a longer duration, which lifts less often.
  struct Bias {
    double value = 0;
    double error = 0;  ///< one standard error
  };
  std::optional<Bias> lifting_bias;
};

/// A travelling wave, in the frame in which it stands still.
struct Wave {
  Vector state;  ///< see Layout
  Parameters parameters;
  double speed = 0;
  Motion motion = Motion::own_speed;
  std::optional<Regime> regime;
  std::optional<double> critical_speed;  ///< where the state that it moves into is unstable
  std::optional<double> residual;        ///< largest entry, per unit of time; none if simulated

  /// With a prescribed or critical speed: the flux in through the leading end that takes the place
  /// of a boundary condition.
  double source = 0;

  /// With the regularized closure: the frame moves at `frame_speed`, and the wave truly travels at
  /// speed = frame_speed - alpha / (the coarse time step).
  struct Regularization {
    double alpha = 0;
    double frame_speed = 0;
  };
  std::optional<Regularization> regularization;

  /// Found from the state and the speed where it is missing.
  std::optional<Orientation> orientation;

  /// The state that the wave leaves behind, where that is one of a family, as the streamer's
  /// density is. Its tail is then followed beyond the end of the lattice.
  std::optional<Vector> wake;

  std::vector<Check> checks;

  /// Beside the translation of a travelling wave. Found from the state where they are missing.
  std::optional<NeutralModes> neutral_modes;

  /// That of the state, in a problem that adapts its mesh. Otherwise it is the problem's own.
  std::optional<Mesh> mesh;

  std::optional<Extrapolation> extrapolation;
  std::optional<Sampling> sampling;

  /// The values at which the walls at x = 0 and at x = length hold the fields; empty if none do.
  std::array<PartialState, 2> walls;

  /// Of a ring, or between walls. In the continuum limit, it may differ from that of the mesh.
  std::optional<double> length;

  /// With this, the speed is the mean one, and the state is that at one instant.
  std::optional<Modulation> modulation;

  /// Null unless it is modulated, and has been followed through its period.
  const Oscillation* oscillation() const {
    return modulation ? modulation->oscillation.get() : nullptr;
  }

  /// From the continuum limit, or from sampling.
  std::optional<double> speed_error() const {
    if (sampling) return sampling->speed_error;
    return extrapolation ? extrapolation->speed_error : std::nullopt;
  }

  /// A parameter, the speed, or that length.
  double value_of(const std::string& name) const {
    return name == "speed" ? speed : name == length_name ? length.value() : parameters[name];
  }

  void set(const std::string& name, double value) {
    if (name == length_name) {
      length = value;
      return;
    }
    (name == "speed" ? speed : parameters.values[parameters.index_of(name)]) = value;
  }
};

/// With the speed and the parameters at which its state solves the equations of its mesh.
Wave on_its_mesh(const Wave& wave);

/// That of a wave's state, from the layout of its problem.
inline Layout layout_of(const Wave& wave, const Layout& layout) {
  return wave.mesh ? layout.on(wave.mesh->grid) : layout;
}

}  // namespace shiftback

#pragma once

#include <shiftback/equations/wave_equations.hpp>
#include <shiftback/result/observer.hpp>

namespace shiftback {

/// A reason to distrust a wave. Two with the same topic say the same, up to their figures.
struct Warning {
  std::string topic;
  std::string text;
};

/// A wave has died out.
class Collapse : public ComputationError {
 public:
  using ComputationError::ComputationError;
};

/// All that depends on which sort of solution a problem asks for. A kind has no state.
class WaveKind {
 public:
  virtual ~WaveKind() = default;

  /// Throws SettingError if the problem's settings do not suit its model, or the guess.
  virtual void check_settings(const WaveProblem& problem, ConstSpan guess) const = 0;

  /// The same if the speed is to be the parameter of a branch through this state.
  virtual void check_speed_can_vary(const WaveProblem& problem, ConstSpan state) const = 0;

  /// The guess, made to agree with what else the problem says of the wave.
  virtual Vector adapted(const WaveProblem& /*problem*/, ConstSpan guess) const {
    return {guess.begin(), guess.end()};
  }

  /// The solution near a guess that has settled. Throws ComputationError if there is none.
  virtual Wave find(const WaveProblem& problem, Vector guess, Observer& observer) const = 0;

  /// The unknowns and conditions for the solutions near `wave`, at the problem's parameters.
  virtual std::unique_ptr<WaveClosure> closure(WaveProblem problem, const Wave& wave) const = 0;

  /// The conserved totals, and then the symmetries, that its closure leaves free.
  virtual NeutralModes invariances(const WaveProblem& problem, const Wave& wave) const = 0;

  /// Parts of a state that may be free to move, beside the whole of a travelling wave.
  virtual NeutralModes movable_parts(const WaveProblem& /*problem*/, ConstSpan /*state*/) const {
    return {};
  }

  /// Whether the translation of a whole wave is a neutral mode.
  virtual bool translates(const WaveProblem& problem, const Wave& wave) const {
    return problem.wave.has_far_field() && wave.motion == Motion::own_speed;
  }

  /// Throws ComputationError if a step from one wave to the next has passed the end of their
  /// branch.
  virtual void check_step(const WaveProblem& /*problem*/, const Wave& /*from*/,
                          const Wave& /*to*/) const {}

  /// Why a branch that has taken such a step ends there, if it does. `heading` is the parameter's
  /// share of its direction.
  virtual std::optional<std::string> end_of_branch(const WaveProblem& /*problem*/,
                                                   const Wave& /*from*/, const Wave& /*to*/,
                                                   double /*heading*/) const {
    return std::nullopt;
  }

  /// Throws ComputationError if a state that solves the equations is no solution of this kind, as
  /// when it has shrunk to a trace of the problem's scales.
  virtual void check_state(const WaveProblem& /*problem*/, ConstSpan /*state*/) const {}

  /// Whether the wave fits its domain, and whether the lattice resolves it.
  virtual std::vector<Warning> profile_warnings(const WaveProblem& problem,
                                                const Wave& wave) const = 0;

  /// Those, and whether its speed and residual mean what the problem takes them to mean.
  std::vector<Warning> warnings(const WaveProblem& problem, const Wave& wave) const;

  /// Those that take no step of the model, and with `simulates` a short simulation too.
  virtual std::vector<Check> checks(const WaveProblem& problem, const Wave& wave,
                                    bool simulates) const = 0;

  /// Gives a solution its checks. Throws ComputationError if they show it to be wrong.
  void vouch_for(const WaveProblem& problem, Wave& wave, bool simulates, Observer& observer) const;

  /// The value of a parameter between two waves at which a prescribed speed is the critical one.
  virtual std::optional<double> critical_crossing(const WaveProblem& /*problem*/,
                                                  const std::string& /*parameter*/,
                                                  const Wave& /*from*/, const Wave& /*to*/) const {
    return std::nullopt;
  }

  /// The frame in which perturbations of a wave evolve, with what they meet at its ends.
  virtual Frame perturbation_frame(const WaveProblem& problem, const Wave& wave) const = 0;

  /// That of a direct simulation from a wave.
  virtual Domain simulation_domain(const WaveProblem& problem, const Wave& wave) const {
    return perturbation_frame(problem, wave).domain;
  }

  /// The uniform states at x = 0 and at x = length, whose spectra are part of the wave's.
  virtual std::optional<std::array<Vector, 2>> far_states(const WaveProblem& /*problem*/,
                                                          const Wave& /*wave*/) const {
    return std::nullopt;
  }

 private:
  /// Whether the settings give the speed. A poor profile then leaves that right.
  virtual bool has_set_speed() const { return false; }

  virtual std::optional<std::string> far_field_warning(const WaveProblem& /*problem*/,
                                                       const Wave& /*wave*/) const {
    return std::nullopt;
  }

  virtual std::optional<std::string> speed_warning(const WaveProblem& /*problem*/,
                                                   const Wave& /*wave*/) const {
    return std::nullopt;
  }
};

/// The one place that knows all kinds.
const WaveKind& kind_of(const WaveProblem& problem);

/// The same, but for any modulation.
const WaveKind& kind_in_space(const WaveProblem& problem);

/// The equations of the problem's waves near `wave`; see WaveEquations.
WaveEquations equations_for(WaveProblem problem, const Wave& wave, std::vector<Varied> varied = {});

}  // namespace shiftback

#include <shiftback/kind/wave_kind.hpp>

#include <shiftback/kind/free_wave.hpp>
#include <shiftback/kind/invasion_front.hpp>
#include <shiftback/kind/modulated_wave.hpp>
#include <shiftback/kind/neutral_modes.hpp>
#include <shiftback/kind/profile_checks.hpp>
#include <shiftback/kind/regularized_wave.hpp>
#include <shiftback/kind/ring_wave.hpp>
#include <shiftback/kind/sampled_wave.hpp>
#include <shiftback/kind/selected_wave.hpp>
#include <shiftback/kind/steady_state.hpp>

namespace shiftback {

std::vector<Warning> WaveKind::warnings(const WaveProblem& problem, const Wave& wave) const {
  auto found = profile_warnings(problem, wave);
  // The error of the continuum limit says more.
  if (problem.adaptation.accuracy && !wave.sampling)
    std::erase_if(found, [](const Warning& warning) { return warning.topic == "resolution"; });
  if (auto text = speed_warning(problem, wave)) found.push_back({"speed", std::move(*text)});
  if (auto text = far_field_warning(problem, wave))
    found.push_back({"far field", std::move(*text)});
  if (auto text = noise_warning(problem, wave)) found.push_back({"noise", std::move(*text)});
  // From a fifth of its limit on, a mismatch is larger than the error of a sound lattice.
  const bool is_explained = std::ranges::any_of(found, [](const Warning& other) {
    return other.topic == key_of(Side::left) || other.topic == key_of(Side::right);
  });
  for (const Check& check : wave.checks) {
    if (!is_explained && check.name == "simulation" && check.value > check.limit / 5)
      found.push_back({check.name, check.cause + ". " + check.cure});
  }
  return found;
}

void WaveKind::vouch_for(const WaveProblem& problem, Wave& wave, bool simulates,
                         Observer& observer) const {
  problem.require_no_objection(wave.parameters, wave.state);
  wave.checks = checks(problem, wave, simulates);
  if (wave.neutral_modes && !wave.neutral_modes->empty())
    wave.checks.push_back(neutral_check(problem, *wave.neutral_modes));
  const Check* const failed = first_failed(wave.checks);
  if (failed == nullptr || has_set_speed()) return;
  observer.rejected(wave.checks);
  throw ComputationError(failed->cause, failed->cure);
}

const WaveKind& kind_of(const WaveProblem& problem) {
  static const ModulatedWave modulated;
  return problem.wave.is_modulated ? modulated : kind_in_space(problem);
}

const WaveKind& kind_in_space(const WaveProblem& problem) {
  static const SteadyState steady;
  static const RegularizedWave regularized;
  static const FreeWave free;
  static const SelectedWave selected;
  static const CriticalFront critical;
  static const PrescribedFront prescribed;
  static const SampledWave sampled;
  static const RingWave ring;
  if (problem.wave.is_periodic) return ring;
  if (problem.stepper->is_random()) return sampled;
  if (problem.wave.closure == Closure::regularized) return regularized;
  switch (problem.wave.speed.rule) {
    case Speed::Rule::none:
      return steady;
    case Speed::Rule::free:
      return free;
    case Speed::Rule::critical:
      return critical;
    case Speed::Rule::prescribed:
      return prescribed;
    case Speed::Rule::selected:
      break;
  }
  return selected;
}

WaveEquations equations_for(WaveProblem problem, const Wave& wave, std::vector<Varied> varied) {
  problem.parameters = wave.parameters;
  problem.wave.is_modulated = wave.modulation.has_value();
  if (!problem.is_calibrated()) problem.calibrate(wave.parameters, wave.state);
  if (std::ranges::count(varied, speed_name, &Varied::name) > 0)
    problem.wave.speed = Speed::prescribed(wave.speed);
  const WaveKind& kind = kind_of(problem);
  return {kind.closure(std::move(problem), wave), wave, std::move(varied)};
}

}  // namespace shiftback

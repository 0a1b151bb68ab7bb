#include <shiftback/kind/wave_kind.hpp>

#include <shiftback/kind/free_wave.hpp>
#include <shiftback/kind/invasion_front.hpp>
#include <shiftback/kind/profile_checks.hpp>
#include <shiftback/kind/regularized_wave.hpp>
#include <shiftback/kind/selected_wave.hpp>
#include <shiftback/kind/steady_state.hpp>
#include <shiftback/result/measures.hpp>
#include <shiftback/solver/newton.hpp>

namespace shiftback {

std::vector<Warning> WaveKind::warnings(const WaveProblem& problem, const Wave& wave) const {
  auto found = profile_warnings(problem, wave);
  if (auto text = speed_warning(problem, wave)) found.push_back({"speed", std::move(*text)});
  if (auto text = noise_warning(problem, wave)) found.push_back({"noise", std::move(*text)});
  return found;
}

const WaveKind& kind_of(const WaveProblem& problem) {
  static const SteadyState steady;
  static const RegularizedWave regularized;
  static const FreeWave free;
  static const SelectedWave selected;
  static const CriticalFront critical;
  static const PrescribedFront prescribed;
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

WaveEquations equations_for(WaveProblem problem, const Wave& wave,
                            std::vector<std::string> varied) {
  problem.parameters = wave.parameters;
  if (std::ranges::count(varied, speed_name) > 0)
    problem.wave.speed = Speed::prescribed(wave.speed);
  const WaveKind& kind = kind_of(problem);
  return {kind.closure(std::move(problem), wave), wave, std::move(varied)};
}

Wave converge(const WaveProblem& problem, const Wave& start, Observer& observer) {
  WaveEquations equations = equations_for(problem, start);
  Wave wave = equations.wave_at(
      Newton(equations, observer)
          .at_parameter(equations.point_of(start), {.max_steps = problem.solver.max_iterations}));
  kind_of(problem).check_state(problem, wave.state, amplitude(problem.layout(), start.state));
  return wave;
}

}  // namespace shiftback

#include <shiftback/wave/closure.hpp>

#include <shiftback/wave/invasion_closures.hpp>
#include <shiftback/wave/travelling_closures.hpp>

namespace shiftback {

using Rule = Speed::Rule;

void require_closure(const WaveProblem& problem) {
  const Rule rule = problem.wave.speed.rule;
  const bool is_regularized = problem.wave.closure == Closure::regularized;
  const bool sets_no_speed = rule == Rule::free || rule == Rule::none;
  const bool is_stable = !sets_no_speed && !linear_spreading(problem, problem.parameters);
  if (rule == Rule::critical && is_stable) {
    throw SettingError("wave.speed",
                       "the state ahead is stable, so it has no critical speed; the wave has a "
                       R"(speed of its own: set speed = "free")");
  }
  if (is_regularized && (sets_no_speed || (rule == Rule::selected && is_stable))) {
    throw SettingError("wave.closure",
                       "the regularized closure corrects a given speed, and none is given; set the "
                       R"(speed to a number, or set closure = "auto")");
  }
  if (rule == Rule::prescribed && is_stable && !is_regularized) {
    throw SettingError("wave.speed",
                       "a speed cannot be prescribed here: the state ahead is stable, so the wave "
                       R"(has a speed of its own; set speed = "free", and give the number as )"
                       "speed_guess");
  }
}

std::unique_ptr<WaveClosure> closure_for(const WaveProblem& problem, const Wave& wave) {
  require_closure(problem);
  const Rule rule = problem.wave.speed.rule;
  if (rule == Rule::none) return std::make_unique<WaveClosure>(problem);
  if (problem.wave.closure == Closure::regularized) return std::make_unique<Regularized>(problem);
  if (rule == Rule::free) return std::make_unique<FreeSpeed>(problem);
  if (rule != Rule::selected || wave.regime == Regime::pulled)
    return std::make_unique<OpenEdge>(problem);
  const auto spreading = linear_spreading(problem, wave.parameters);
  if (!spreading || pull_on(*spreading, wave.speed) < weak_pull)
    return std::make_unique<FreeSpeed>(problem);
  return std::make_unique<SteepEdge>(problem);
}

bool is_at_transition(const WaveProblem& problem, const Wave& wave) {
  return pull_on(linear_spreading(problem, wave.parameters).value(), wave.speed) >
         (1 + weak_pull) / 2;
}

}  // namespace shiftback

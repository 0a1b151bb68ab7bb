#include <shiftback/branch/options.hpp>

#include <shiftback/wave/closure.hpp>

#include <fmt/core.h>

namespace shiftback {

Bounds bounds_of(const BranchOptions& options, double start) {
  const std::string& name = options.parameter;
  if (options.to == start) {
    throw InputError(fmt::format("{} starts at {} already; head for another value", name, start));
  }
  const Bounds bounds{options.min.value_or(std::min(start, options.to)),
                      options.max.value_or(std::max(start, options.to))};
  if (!bounds.contains(start) || start == (options.to > start ? bounds.max : bounds.min)) {
    throw InputError(fmt::format("{} starts at {}, and the bounds {} and {} leave it no room", name,
                                 start, bounds.min, bounds.max));
  }
  for (const double value : options.at) {
    if (bounds.contains(value)) continue;
    throw InputError(fmt::format("a point is wanted at {} = {}, outside the bounds {} and {}", name,
                                 value, bounds.min, bounds.max));
  }
  return bounds;
}

void require_variable(const WaveProblem& problem, const std::string& parameter) {
  if (parameter != speed_name) {
    auto names = problem.parameters.names;
    names.push_back(speed_name);
    if (std::ranges::find(names, parameter) != names.end()) return;
    throw InputError(fmt::format(R"(cannot vary "{}", which is no parameter; {})", parameter,
                                 suggest(parameter, names)));
  }
  if (problem.wave.speed.rule == Speed::Rule::none) {
    throw SettingError("wave.speed",
                       "a steady state has no speed to vary; vary a parameter instead");
  }
  if (problem.wave.closure == Closure::regularized) {
    throw SettingError("wave.closure",
                       "the regularized closure cannot be continued in the speed: alpha takes up "
                       "any change of it, so every point would be the same wave; set closure = "
                       R"("auto")");
  }
  if (!linear_spreading(problem, problem.parameters)) {
    throw SettingError("wave.speed",
                       "the speed cannot be varied: the state ahead is stable, so the wave has a "
                       "speed of its own; vary a parameter instead");
  }
}

}  // namespace shiftback

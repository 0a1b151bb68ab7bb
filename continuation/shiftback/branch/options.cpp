#include <shiftback/branch/options.hpp>

#include <shiftback/kind/wave_kind.hpp>

#include <fmt/format.h>

namespace shiftback {

void require_finite_branch(const BranchOptions& options) {
  constexpr double smallest_step = 1e-5;
  if (options.step >= smallest_step || options.max_steps) return;
  throw InputError(
      fmt::format("the step {:g} would take {:.3g} points or more; make it {:g} at least, or limit "
                  "their count with --max-steps",
                  options.step, 1 / options.step, smallest_step));
}

Bounds bounds_of(const BranchOptions& options, double start) {
  const std::string& name = options.parameter;
  require_finite_branch(options);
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

void require_variable(const WaveProblem& problem, ConstSpan state, const std::string& parameter) {
  if (parameter != speed_name) {
    auto names = problem.parameters.names;
    names.push_back(speed_name);
    if (std::ranges::find(names, parameter) != names.end()) return;
    throw InputError(fmt::format(R"(cannot vary "{}", which is no parameter; {})", parameter,
                                 suggest(parameter, names)));
  }
  kind_of(problem).check_speed_can_vary(problem, state);
}

}  // namespace shiftback

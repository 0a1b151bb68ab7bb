#include <shiftback/branch/options.hpp>

#include <shiftback/kind/wave_kind.hpp>

#include <fmt/format.h>

namespace shiftback {

namespace {

void require_stretchable(const WaveProblem& problem, ConstSpan state) {
  if (problem.wave.has_far_field())
    throw InputError(
        "a wave on the line does not depend on lattice.length; to vary its wavelength, add --set "
        "lattice.periodic=true");
  const Mesh mesh = problem.mesh();
  const auto longer = problem.stepper->on_mesh(mesh.stretched_to(1.1 * mesh.grid.length()));
  if (problem.stepper->is_random() || !longer)
    throw InputError(
        "the length can be varied only for a stepper that takes any dx, and is not random");
  if (longer->is_linearization_exact() || max_norm(problem.layout().slope_of(state)) == 0) return;
  const std::vector<Vector> states{Vector(state.begin(), state.end())};
  if (longer->advance_all(problem.parameters, states) ==
      problem.stepper->advance_all(problem.parameters, states))
    throw InputError(
        "the length is varied by way of dx, which the stepper ignores; let it use the dx of each "
        "request");
}

}  // namespace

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
  if (name == length_name && !(std::min(options.to, options.min.value_or(start)) > 0))
    throw InputError("lattice.length must stay positive");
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
  if (parameter == speed_name) return kind_of(problem).check_speed_can_vary(problem, state);
  if (parameter == length_name) return require_stretchable(problem, state);
  auto names = problem.parameters.names;
  names.push_back(speed_name);
  if (std::ranges::find(names, parameter) != names.end()) return;
  throw InputError(fmt::format(
      R"(cannot vary "{}", which is no parameter; {})", parameter,
      parameter == "length" ? "did you mean \"" + length_name + "\"?" : suggest(parameter, names)));
}

}  // namespace shiftback

#include <shiftback/wave/warnings.hpp>

#include <shiftback/result/measures.hpp>
#include <shiftback/wave/leading_edge.hpp>

#include <fmt/core.h>

namespace shiftback {
namespace {

// At these limits, the speed of a Nagumo front is off by about 0.1%.
constexpr double largest_end_slope = 0.03;  // of the steepest
constexpr double largest_gap_ahead = 0.01;  // of the range
constexpr double fewest_sites_per_front = 5;

void check_field(const Layout& layout, ConstSpan state, Index f, const Measures& whole,
                 std::optional<double> ahead, std::vector<Warning>& warnings) {
  const Grid& grid = layout.grid;
  const std::string& name = layout.fields[f].name;
  const double sites_per_front = whole.range() / whole.slope / grid.dx;
  if (sites_per_front < fewest_sites_per_front) {
    warnings.push_back(
        {"resolution", fmt::format("the lattice does not resolve the front: {} rises "
                                   "within {:.1f} sites; lower lattice.dx, and "
                                   "lattice.dt with its square",
                                   name, sites_per_front)});
  }
  if (!ahead) return;  // the walls are part of a steady state

  // A wall flattens the profile next to it, so average over a quarter of a front's width.
  const auto margin = std::clamp<Index>(std::lround(sites_per_front / 4), 3, grid.sites);
  const auto is_flat = [&](Index first) {
    return measure(layout, state, f, {first, margin}).range() <=
           largest_end_slope * whole.slope * margin * grid.dx;
  };
  if (!is_flat(0)) {
    warnings.push_back(
        {"behind", fmt::format("the wave does not fit its domain: {} has not levelled "
                               "off at x = 0; raise lattice.length, and leave more "
                               "room behind the guess (a drift at that wall has the same effect)",
                               name)});
  }
  if (std::abs(whole.ahead - *ahead) > largest_gap_ahead * whole.range() ||
      !is_flat(grid.sites - margin)) {
    warnings.push_back(
        {"ahead", fmt::format("the wave does not fit its domain: {} is {:.6g} at x = "
                              "{:g} and has not settled on {:.6g}; raise "
                              "lattice.length, and leave more room ahead of the guess",
                              name, whole.ahead, grid.length(), *ahead)});
  }
}

bool has_linear_tail(const WaveProblem& problem, const Wave& wave) {
  const Spreading spreading = linear_spreading(problem, wave.parameters).value();
  return LeadingEdge(problem, spreading, wave.state,
                     problem.ahead(wave.parameters)[spreading.field])
      .is_linear();
}

std::optional<std::string> warning_about_speed(const WaveProblem& problem, const Wave& wave) {
  if (!wave.critical_speed) return std::nullopt;
  const double critical = *wave.critical_speed;
  if (wave.regularization) {
    return fmt::format(
        "with the regularized closure the length of the domain picks the speed: this wave travels "
        "at {:.6g} in a frame that moves at {:.6g}",
        wave.speed, wave.regularization->frame_speed);
  }
  const Speed::Rule rule = problem.wave.speed.rule;
  if (rule == Speed::Rule::free && wave.speed < critical) {
    return fmt::format(
        "the speed {:.6g} is below the critical speed {:.6g}, so the length of the domain picked "
        R"(it; for a pulled front set wave.speed = "selected")",
        wave.speed, critical);
  }
  if (rule == Speed::Rule::critical && wave.regime != Regime::pulled) {
    return "at the critical speed the front overshoots the state ahead, if only far out, so steep "
           "initial data will "
           R"(form a faster, pushed front; find that with wave.speed = "selected")";
  }
  if (rule == Speed::Rule::selected && !has_linear_tail(problem, wave)) {
    return "the domain ends before the edge of the front is small, so it is uncertain whether the "
           "front "
           "is pulled or pushed; leave more room ahead of it";
  }
  return std::nullopt;
}

}  // namespace

void require_wave(const WaveProblem& problem, ConstSpan state, double before) {
  const Layout& layout = problem.layout();
  if (problem.wave.speed.rule == Speed::Rule::none) return;
  if (amplitude(layout, state) > std::max(1e-4 * before, 1e-12 * layout.space().max_norm(state)))
    return;
  throw ComputationError(fmt::format("the profile collapsed onto the uniform state {} = {:.4g}",
                                     layout.fields.front().name,
                                     layout.values_at(state, 0).front()));
}

std::vector<Warning> warnings_about_profile(const WaveProblem& problem, const Wave& wave) {
  const Layout& layout = problem.layout();
  const Vector ahead = problem.ahead(wave.parameters);
  const auto fields = measure(layout, wave.state);
  const bool is_steady = problem.wave.speed.rule == Speed::Rule::none;
  const double size = is_steady ? std::max(layout.space().max_norm(wave.state), 1.0)
                                : amplitude(layout, wave.state);
  std::vector<Warning> warnings;
  for (Index f = 0; f < layout.field_count(); ++f) {
    if (!takes_part(fields[f], size)) continue;
    check_field(layout, wave.state, f, fields[f],
                is_steady ? std::nullopt : std::optional(ahead[f]), warnings);
  }
  return warnings;
}

std::vector<Warning> warnings_about(const WaveProblem& problem, const Wave& wave) {
  auto warnings = warnings_about_profile(problem, wave);
  if (auto text = warning_about_speed(problem, wave))
    warnings.push_back({"speed", std::move(*text)});
  if (const double attainable =
          problem.attainable_tolerance(problem.layout().space().max_norm(wave.state));
      attainable > problem.solver.tolerance) {
    warnings.push_back(
        {"noise",
         fmt::format(
             "the stepper's noise of {:.1g} allows a residual of {:.1g} at best, which is taken in "
             "place of the tolerance {:.1g}",
             problem.stepper->noise(), attainable, problem.solver.tolerance)});
  }
  return warnings;
}

}  // namespace shiftback

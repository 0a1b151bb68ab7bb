#include <shiftback/kind/profile_checks.hpp>

#include <shiftback/equations/tolerance.hpp>
#include <shiftback/problem/scales.hpp>
#include <shiftback/result/measures.hpp>

#include <fmt/core.h>

namespace shiftback {
namespace {

// At these limits, the speed of a Nagumo front is off by about 0.1%.
constexpr double largest_end_slope = 0.03;  // of the steepest
constexpr double largest_gap = 0.01;        // to a given state, of the range
constexpr double fewest_sites_per_front = 5;

/// Less of its scale than this may be what the solver left over.
constexpr double least_variation = 1e-4;

double sites_per_front(const Measures& field, const Grid& grid) {
  return field.range() / field.slope / grid.dx;
}

/// Calls visit(number, measures) for each field that takes part in the wave.
template <class Visit>
void for_varying_fields(const WaveProblem& problem, ConstSpan state, Visit visit) {
  const Layout& layout = problem.layout();
  const auto fields = measure(layout, state);
  const Vector scales = field_scales(problem, state);
  for (Index f = 0; f < layout.field_count(); ++f) {
    if (fields[f].range() > least_variation * scales[f]) visit(f, fields[f]);
  }
}

}  // namespace

std::vector<Warning> resolution_warnings(const WaveProblem& problem, ConstSpan state) {
  std::vector<Warning> warnings;
  for_varying_fields(problem, state, [&](Index f, const Measures& field) {
    const double sites = sites_per_front(field, problem.layout().grid);
    if (sites >= fewest_sites_per_front) return;
    warnings.push_back(
        {"resolution", fmt::format("the lattice does not resolve the front: {} rises within {:.1f} "
                                   "sites; lower lattice.dx, and lattice.dt with its square",
                                   problem.layout().fields[f].name, sites)});
  });
  return warnings;
}

std::vector<Warning> fit_warnings(const WaveProblem& problem, const Wave& wave) {
  const Layout& layout = problem.layout();
  const Grid& grid = layout.grid;
  const Vector ahead = problem.ahead(wave.parameters);
  std::vector<Warning> warnings;
  for_varying_fields(problem, wave.state, [&](Index f, const Measures& whole) {
    const std::string& name = layout.fields[f].name;
    // An end flattens the profile next to it, so average over a quarter of a front's width.
    const auto margin =
        std::clamp<Index>(std::lround(sites_per_front(whole, grid) / 4), 3, grid.sites);
    const auto is_flat = [&](Index first) {
      return measure(layout, wave.state, f, {first, margin}).range() <=
             largest_end_slope * whole.slope * margin * grid.dx;
    };
    if (!is_flat(0)) {
      warnings.push_back(
          {"behind", fmt::format("the wave does not fit its domain: {} has not levelled off at x = "
                                 "0; raise lattice.length, and leave more room behind the guess",
                                 name)});
    }
    if (std::abs(whole.ahead - ahead[f]) > largest_gap * whole.range() ||
        !is_flat(grid.sites - margin)) {
      warnings.push_back(
          {"ahead",
           fmt::format(
               "the wave does not fit its domain: {} is {:.6g} at x = {:g} and has not settled on "
               "{:.6g}; raise lattice.length, and leave more room ahead of the guess",
               name, whole.ahead, grid.length(), ahead[f])});
    }
  });
  return warnings;
}

std::optional<std::string> noise_warning(const WaveProblem& problem, const Wave& wave) {
  const double attainable = attainable_tolerance(problem, wave.state);
  if (attainable <= problem.solver.tolerance) return std::nullopt;
  return fmt::format(
      "the stepper's noise of {:.1g} allows a residual of {:.1g} at best, which is taken in place "
      "of the tolerance {:.1g}",
      problem.stepper->noise(), attainable, problem.solver.tolerance);
}

}  // namespace shiftback

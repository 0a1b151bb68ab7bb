#include <shiftback/kind/profile_checks.hpp>

#include <shiftback/equations/tolerance.hpp>
#include <shiftback/far/free_tail.hpp>
#include <shiftback/far/orientation.hpp>
#include <shiftback/far/uniform_state.hpp>
#include <shiftback/problem/scales.hpp>
#include <shiftback/result/measures.hpp>

#include <fmt/format.h>

namespace shiftback {
namespace {

// At these limits, the speed of a Nagumo front is off by about 0.1%.
constexpr double largest_end_slope = 0.03;  // of the steepest
constexpr double largest_gap = 0.01;        // to a given state, of the range
constexpr double fewest_sites_per_front = 5;

/// A shock feels its ends at first order, and not at second. So flat an end also shows the far
/// state to this share of the range.
constexpr double flat_end_slope = 1e-3;

/// Less of its scale than this may be what the solver left over.
constexpr double least_variation = 1e-4;

double sites_per_front(const Measures& field, const Grid& grid) {
  return field.range() / field.slope / grid.dx;
}

/// As a share of the steepest. An end flattens the profile next to it, so this averages over a
/// quarter of a front's width.
double end_slope(const Layout& layout, ConstSpan state, Index f, const Measures& whole, Side side) {
  const Grid& grid = layout.grid;
  const auto margin =
      std::clamp<Index>(std::lround(sites_per_front(whole, grid) / 4), 3, grid.sites);
  const Stretch sites{side == Side::left ? 0 : grid.sites - margin, margin};
  return measure(layout, state, f, sites).range() / (whole.slope * margin * grid.dx);
}

/// Whether nothing but diffusion acts on a field at the end that leads. What flows out there is
/// lost to the wave for good, so that end too is felt at first order.
bool leaks_at(const WaveProblem& problem, const Wave& wave, Index f, Side side) {
  if (!wave.orientation || wave.orientation->leading != side || wave.critical_speed ||
      !problem.layout().fields[f].diffuses)
    return false;
  const auto state = problem.stepper->whole_state(wave.parameters, side);
  return state &&
         std::abs(problem.dispersion(wave.parameters, *state).of_fields({f}).rates(0).front()) <=
             neutral_rate(problem);
}

/// A free end can hold up any state, and a wave that runs into one has the speed for that state.
bool runs_into_unsteady_end(const WaveProblem& problem, const Wave& wave) {
  constexpr double clear_share = 0.25;
  constexpr double largest_distance = 0.05;
  if (!wave.orientation || !problem.wave.has_open_ends() || wave.orientation->holds_both_ends)
    return false;
  const Layout& layout = problem.layout();
  const Side side = wave.orientation->trailing();
  const Vector values = layout.values_at(wave.state, end_site(layout.grid, side));
  return inflow(problem, wave, side, values) > clear_share * problem.scales().speed() &&
         !steady_state_near(problem, wave.parameters, values, PartialState(values.size()),
                            largest_distance);
}

void check_free_end(const WaveProblem& problem, const Wave& wave, Check& check) {
  if (!check.passed() || !runs_into_unsteady_end(problem, wave)) return;
  check.value = 1;
  check.cause = "the wave runs into an end of the domain, where the fields are not at rest";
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
  const auto reported = measure(layout, wave);
  const bool is_shock = wave.orientation && wave.orientation->holds_both_ends;
  std::vector<Warning> warnings;
  for (const Side side : both_sides) {
    const PartialState given = problem.stepper->given_state(wave.parameters, side);
    const double place = side == Side::left ? 0 : grid.length();
    for_varying_fields(problem, wave.state, [&](Index f, const Measures& whole) {
      const double value = reported[f].at(side);
      const double gap = given[f] ? std::abs(value - *given[f]) / whole.range() : 0;
      const double slope = end_slope(layout, wave.state, f, whole, side);
      const std::string& name = layout.fields[f].name;
      if (gap > flat_end_slope && slope < flat_end_slope * gap && wave.residual) {
        warnings.push_back(
            {key_of(side),
             fmt::format(
                 R"(the wave levels off on {} = {:.6g} at x = {:g}, and not on the given {:.6g}, which it cannot join to the other values; correct that "{}", or leave it out)",
                 name, value, place, *given[f], key_of(side))});
        return;
      }
      const bool is_flat = slope <= flat_end_slope || (slope <= largest_end_slope && !is_shock &&
                                                       !leaks_at(problem, wave, f, side));
      if (gap <= largest_gap && is_flat) return;
      const std::string fault =
          gap > largest_gap ? fmt::format("{} is {:.6g} at x = {:g} and has not settled on {:.6g}",
                                          name, value, place, *given[f])
                            : fmt::format("{} has not levelled off at x = {:g}", name, place);
      warnings.push_back(
          {key_of(side), fmt::format("the wave does not fit its domain: {}; raise lattice.length, "
                                     "and leave more room {} the guess",
                                     fault, side == Side::left ? "behind" : "ahead of")});
    });
  }
  return warnings;
}

double tail_at(const WaveProblem& problem, const Wave& wave, Side side) {
  const Vector scales = field_scales(problem, wave.state);
  double tail = 0;
  for_varying_fields(problem, wave.state, [&](Index f, const Measures& whole) {
    tail = std::max(
        tail, end_slope(problem.layout(), wave.state, f, whole, side) * whole.range() / scales[f]);
  });
  return tail;
}

Check ends_check(const WaveProblem& problem, const Wave& wave) {
  // The speed is then off by a tenth or so. What an end cuts off farther out, the front hardly
  // feels.
  constexpr double largest_share = 0.3;
  constexpr double widths_felt = 2;
  const Layout& layout = problem.layout();
  const Front front = front_of(problem, wave.state);
  const bool is_shock = wave.orientation && wave.orientation->holds_both_ends;
  Check check{"ends", 0, largest_share};
  for (const Side side : both_sides) {
    const bool is_near = std::abs(front.site - end_site(layout.grid, side)) * layout.grid.dx <
                         widths_felt * front.width;
    const bool leads = wave.orientation && wave.orientation->leading == side;
    const PartialState given = problem.stepper->given_state(wave.parameters, side);
    for_varying_fields(problem, wave.state, [&](Index f, const Measures& whole) {
      const double slope = end_slope(layout, wave.state, f, whole, side);
      double share = is_near && f == front.field ? slope : 0;
      // A leak, and a gap where the end is held, do as much harm at a smaller size.
      if (slope > flat_end_slope && !is_shock && leaks_at(problem, wave, f, side))
        share = std::max(share, slope / (largest_share * largest_share));
      if (leads && given[f])
        share = std::max(share, std::abs(whole.at(side) - *given[f]) / whole.range() /
                                    (wave.critical_speed ? 1 : largest_share));
      if (share <= check.value) return;
      check.value = share;
      check.cause = fmt::format("the domain ends within the front, with {} = {:.4g} at x = {:g}",
                                layout.fields[f].name, whole.at(side),
                                side == Side::left ? 0 : layout.grid.length());
    });
  }
  check_free_end(problem, wave, check);
  check.cure = fmt::format("Raise lattice.length to {:.3g} or more, with the front near its middle",
                           std::max(2 * layout.grid.length(), 12 * front.width));
  return check;
}

Check shock_check(const WaveProblem& problem, const Wave& wave) {
  const Side side = wave.orientation.value().trailing();
  return {"shock", FreeTail::of(problem, wave, side).incoming > 0 ? 0.0 : 1.0, 0,
          fmt::format("disturbances of the state {} no longer run into the shock, so it breaks the "
                      "entropy condition",
                      key_of(side)),
          "No single shock joins these two states: a rarefaction splits off"};
}

std::optional<std::string> noise_warning(const WaveProblem& problem, const Wave& wave) {
  const double attainable = attainable_tolerance(problem, wave.state);
  if (attainable <= problem.solver.tolerance || problem.stepper->is_random()) return std::nullopt;
  return fmt::format(
      "the stepper's noise of {:.1g} allows a residual of {:.1g} at best, which is taken in place "
      "of the tolerance {:.1g}",
      problem.stepper->noise(), attainable, problem.solver.tolerance);
}

}  // namespace shiftback

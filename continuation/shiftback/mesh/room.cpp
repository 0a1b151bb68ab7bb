#include <shiftback/mesh/room.hpp>

#include <shiftback/coarse/site_order.hpp>
#include <shiftback/kind/profile_checks.hpp>
#include <shiftback/problem/scales.hpp>
#include <shiftback/result/measures.hpp>
#include <shiftback/stability/spatial_roots.hpp>

#include <cmath>

namespace shiftback {
namespace {

/// As a share of the steepest slope. An end that is held may be felt at first order, and a free one
/// at second.
double largest_tail(const WaveProblem& problem, const Wave& wave, Side side) {
  constexpr double at_held_end = 1e-4;
  constexpr double at_free_end = 1e-3;
  constexpr double multiple_of_noise = 1e3;
  const Orientation orientation = wave.orientation.value_or(Orientation());
  const bool is_held = side == orientation.leading || orientation.holds_both_ends;
  const double accuracy = problem.adaptation.accuracy.value_or(1);
  const double limit = is_held ? std::min(at_held_end, accuracy / 10)
                               : std::min(at_free_end, std::sqrt(accuracy) / 10);
  return std::max(limit, multiple_of_noise * problem.stepper->noise());
}

/// Of the rises of all fields: the range over the slope.
double widest_rise(const WaveProblem& problem, const Wave& wave) {
  const Vector scales = field_scales(problem, wave.state);
  const auto fields = measure(problem.layout(), wave.state);
  double widest = 0;
  for (std::size_t f = 0; f < fields.size(); ++f) {
    if (fields[f].range() >= scales[f])
      widest = std::max(widest, fields[f].range() / fields[f].slope);
  }
  return widest;
}

/// A tail that is not flat so many of those widths out, as a wake that oscillates is not, gains
/// nothing from more room.
constexpr double most_widths = 200;

/// A disturbance may reach much further behind a wave than its profile does, as heat does behind a
/// flame. The eigenvalues feel that end until the far field's modes have parted by `limit`.
double room_for_disturbances(const WaveProblem& problem, const Wave& wave, Side side,
                             double limit) {
  if (!wave.orientation || side == wave.orientation->leading ||
      !problem.stepper->is_linearization_exact())
    return 0;
  const Layout& layout = problem.layout();
  const UniformPde pde =
      UniformPde::about(problem, wave.parameters,
                        layout.values_at(wave.state, end_site(layout.grid, side)))
          .in_frame(wave.speed)
          .in_units(problem.scales().fields);
  const auto [low, high] = SpatialRoots(pde, problem.scales().width, problem.scales().rate).gap(0);
  return high > low ? -std::log(limit) / (high - low) : 0;
}

/// The length of the stretch at an end in which all slopes are below this share of the steepest.
double flat_length(const WaveProblem& problem, const Wave& wave, Side side, double share) {
  const Layout& layout = problem.layout();
  const Vector slopes = layout.slope_of(wave.state);
  const Vector scales = field_scales(problem, wave.state);
  const auto fields = measure(layout, wave.state);
  const SiteOrder order(layout, opposite(side));
  const Index sites = order.first_where(0, layout.grid.sites - 1, [&](Index count) {
    for (Index f = 0; f < layout.field_count(); ++f) {
      if (std::abs(slopes[layout.position(f, order.site(count))]) * fields[f].range() >
          share * fields[f].slope * scales[f])
        return true;
    }
    return false;
  });
  return sites < layout.grid.sites ? sites * layout.grid.dx : 0;
}

bool is_warned_of(const WaveProblem& problem, const Wave& wave) {
  return !fit_warnings(problem, wave).empty() || !ends_check(problem, wave).passed();
}

/// So that a domain seldom changes.
constexpr double least_growth = 1.4;

/// By which the room must grow for a tail to fall well below its limit, if it goes on decaying as
/// it did.
double growth_factor(double tail, double limit) {
  constexpr double most = 3;
  constexpr double margin = 30;
  return tail < 1 ? std::clamp(std::log(limit / margin) / std::log(tail), least_growth, most)
                  : most;
}

}  // namespace

double room_at(const WaveProblem& problem, const Wave& wave, Side side) {
  const Grid& grid = problem.layout().grid;
  const Front front = front_of(problem, wave.state);
  return std::max(std::abs(front.site - end_site(grid, side)) * grid.dx, front.width);
}

std::optional<Growth> growth_for(const WaveProblem& problem, const Wave& wave,
                                 const MeshErrors& errors) {
  const Adaptation& adaptation = problem.adaptation;
  if (!adaptation.grows || !problem.wave.has_open_ends()) return std::nullopt;
  const bool is_users = !adaptation.chooses_length && !adaptation.accuracy &&
                        problem.layout().grid.length() <= problem.first_mesh().grid.length();
  if (is_users && !is_warned_of(problem, wave)) return std::nullopt;

  const double widest = widest_rise(problem, wave);
  const bool is_own = adaptation.chooses_length || adaptation.accuracy;
  Growth growth;
  Growth needed;
  for (const Side side : both_sides) {
    const double tail = tail_at(problem, wave, side);
    const double limit = largest_tail(problem, wave, side);
    constexpr double most_widths_for_disturbances = 30;
    if (is_own)
      needed[side] = std::min(room_for_disturbances(problem, wave, side, limit / 10),
                              most_widths_for_disturbances * widest);
    if (const double room = room_at(problem, wave, side); room < needed[side])
      growth[side] = least_growth * needed[side] - room;
    if (tail <= limit && errors.domain <= 1) continue;
    // An end that cuts the wave bends it, and its front may then seem to lie right there.
    constexpr double tail_that_cuts = 0.03;
    const double room = std::max(room_at(problem, wave, side),
                                 tail > tail_that_cuts ? problem.layout().grid.length() / 3 : 0);
    if (room < most_widths * widest)
      growth[side] = std::max(growth[side], room * (growth_factor(tail, limit) - 1));
  }
  const double gain = growth.left + growth.right;
  constexpr double negligible_error = 0.01;
  if ((gain == 0 && !adaptation.chooses_length) || errors.domain > negligible_error)
    return gain > 0 ? std::optional(growth) : std::nullopt;

  // What an end has to spare goes, which moves the wave within its domain.
  constexpr double spare_share = 0.01;
  for (const Side side : both_sides) {
    if (growth[side] > 0) continue;
    const double spare =
        flat_length(problem, wave, side, spare_share * largest_tail(problem, wave, side));
    // A tail is measured over a quarter of a width.
    const double free =
        std::min(spare - widest / 3, room_at(problem, wave, side) - least_growth * needed[side]);
    growth[side] = -std::clamp(free, 0.0, adaptation.chooses_length ? HUGE_VAL : gain);
  }
  const bool is_worth_it =
      gain > 0 || growth.left + growth.right < -problem.layout().grid.length() / 3;
  return is_worth_it ? std::optional(growth) : std::nullopt;
}

}  // namespace shiftback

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

/// One end of a domain, and what the wave asks of it.
class DomainEnd {
 public:
  DomainEnd(const WaveProblem& problem, const Wave& wave, Side side)
      : problem_(problem),
        wave_(wave),
        side_(side),
        room_(room_at(problem, wave, side)),
        widest_(widest_rise(problem, wave)),
        limit_(largest_tail(problem, wave, side)) {
    constexpr double most_widths_for_disturbances = 30;
    if (problem.adaptation.chooses_length || problem.adaptation.accuracy)
      needed_ = std::min(room_for_disturbances(problem, wave, side, limit_ / 10),
                         most_widths_for_disturbances * widest_);
  }

  /// If the domain `is_felt`, it grows however flat the tail is.
  double gain(bool is_felt) const {
    const double least = room_ < needed_ ? least_growth * needed_ - room_ : 0;
    const double tail = tail_at(problem_, wave_, side_);
    if (tail <= limit_ && !is_felt) return least;
    // An end that cuts the wave bends it, and its front may then seem to lie right there.
    constexpr double tail_that_cuts = 0.03;
    const double room =
        std::max(room_, tail > tail_that_cuts ? problem_.layout().grid.length() / 3 : 0);
    return room < most_widths * widest_ ? std::max(least, room * (growth_factor(tail, limit_) - 1))
                                        : least;
  }

  /// What it could give up. A tail is measured over a quarter of a width, which must stay flat.
  double spare() const {
    constexpr double share_of_limit = 0.01;
    const double flat = flat_length(problem_, wave_, side_, share_of_limit * limit_) - widest_ / 3;
    return std::max(std::min(flat, room_ - least_growth * needed_), 0.0);
  }

 private:
  const WaveProblem& problem_;
  const Wave& wave_;
  Side side_;
  double room_;
  double widest_;
  double limit_;
  double needed_ = 0;  ///< for disturbances
};

}  // namespace

double room_at(const WaveProblem& problem, const Wave& wave, Side side) {
  const Grid& grid = problem.layout().grid;
  const Front front = front_of(problem, wave.state);
  return std::max(std::abs(front.site - end_site(grid, side)) * grid.dx, front.width);
}

std::optional<Growth> growth_for(const WaveProblem& problem, const Wave& wave,
                                 const MeshErrors& errors) {
  const Adaptation& adaptation = problem.adaptation;
  const double length = problem.layout().grid.length();
  if (!adaptation.grows || !problem.wave.has_open_ends()) return std::nullopt;
  const bool is_users = !adaptation.chooses_length && !adaptation.accuracy &&
                        length <= problem.first_mesh().grid.length();
  if (is_users && !is_warned_of(problem, wave)) return std::nullopt;

  const DomainEnd left(problem, wave, Side::left);
  const DomainEnd right(problem, wave, Side::right);
  Growth growth{left.gain(errors.domain > 1), right.gain(errors.domain > 1)};
  const double gain = growth.left + growth.right;

  // What an end has to spare goes, which moves the wave within its domain.
  constexpr double negligible_error = 0.01;
  const double most_loss = adaptation.chooses_length ? HUGE_VAL : gain;
  if (most_loss > 0 && errors.domain <= negligible_error) {
    if (growth.left == 0) growth.left = -std::min(left.spare(), most_loss);
    if (growth.right == 0) growth.right = -std::min(right.spare(), most_loss);
  }
  return gain > 0 || growth.left + growth.right < -length / 3 ? std::optional(growth)
                                                              : std::nullopt;
}

}  // namespace shiftback

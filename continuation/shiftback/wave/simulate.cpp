#include <shiftback/wave/simulate.hpp>

#include <shiftback/far/critical_speed.hpp>
#include <shiftback/kind/wave_kind.hpp>
#include <shiftback/map/shift.hpp>
#include <shiftback/problem/scales.hpp>
#include <shiftback/result/measures.hpp>
#include <shiftback/timing/timing.hpp>

#include <fmt/core.h>

namespace shiftback {
namespace {

/// Where the foremost rise of a profile above its last value is half done. What lies behind that
/// rise may be higher, as the remains of a start often are.
double front_position(const Layout& layout, ConstSpan state, Index f) {
  const Grid& grid = layout.grid;
  const Measures whole = measure(layout, state, f, {0, grid.sites});
  Vector buffer;
  const Stretch window = layout.window();
  const ConstSpan profile = layout.widened(state, buffer).subspan(f * window.count);
  const auto at = [&](Index site) { return profile[site - window.first]; };
  const auto height = [&](Index site) { return std::abs(at(site) - whole.ahead); };
  const Index crest = layout.last_site_where(grid.sites - 2, [&](Index site) {
    return height(site) >= 0.05 * whole.range() && height(site - 1) <= height(site);
  });
  const double level = (whole.ahead + layout.values_at(state, crest)[f]) / 2;
  const Index site = layout.last_site_where(
      grid.sites - 2, [&](Index i) { return (at(i) < level) != (whole.ahead < level); });

  double fraction = 0;
  if (const double rise = layout.own().contains(site) ? at(site + 1) - at(site) : 0; rise != 0) {
    fraction = std::clamp((level - at(site)) / rise, 0.0, 1.0);
    // One correction by high-order interpolation takes the jitter of the sites out of the track.
    const Stencil stencil = shift_stencil(ShiftMethod::high_order, fraction);
    if (site + stencil.first >= 0 && site + stencil.last() < grid.sites) {
      const double value =
          dot(stencil.weights, profile.subspan(site + stencil.first - window.first));
      fraction = std::clamp(fraction + (level - value) / rise, 0.0, 1.0);
    }
  }
  return grid.x(site) + layout.ranks().sum(fraction) * grid.dx;
}

}  // namespace

WaveSimulation::WaveSimulation(WaveProblem problem, ConstSpan state)
    : problem_(std::move(problem)), ahead_(problem_.ahead(problem_.parameters)) {
  const Layout& layout = problem_.layout();
  problem_.calibrate(problem_.parameters, state);
  const WaveKind& kind = kind_of(problem_);
  kind.check_state(problem_, state);
  simulation_ = problem_.simulation(
      state, kind.simulation_domain(problem_, {.state = {state.begin(), state.end()},
                                               .parameters = problem_.parameters}));
  if (!is_steady()) {
    const Vector varying = extents(problem_, state);
    while (varying[tracked_field_] == 0) ++tracked_field_;
    home_ = front_position(layout, state, tracked_field_);
  }
  track_.push_back(sample(0));
}

/// Also moves the window.
WaveSimulation::Sample WaveSimulation::sample(double time) {
  const Layout& layout = problem_.layout();
  const ConstSpan state = simulation_->fields();
  layout.require_finite(state);
  kind_of(problem_).check_state(problem_, state);
  const double in_window = is_steady() ? 0 : front_position(layout, state, tracked_field_);
  Sample result{time, in_window + sites_moved_ * layout.grid.dx};
  for (Index f = 0; f < layout.field_count(); ++f) {
    const ConstSpan field = layout.field(state, f);
    result.integrals.push_back(layout.ranks().sum(std::reduce(field.begin(), field.end())) *
                                   layout.grid.dx -
                               ahead_[f] * layout.grid.length());
  }

  const double middle = layout.grid.length() / 2;
  const double excess =
      in_window - std::clamp(in_window, std::min(home_, middle), std::max(home_, middle));
  if (const auto sites = static_cast<Index>(excess / layout.grid.dx); sites != 0) {
    simulation_->move_window(sites, ahead_);
    sites_moved_ += sites;
  }
  return result;
}

void WaveSimulation::run(double time, Observer& observer) {
  const Timed timed(Activity::stepping);
  constexpr long samples = 1000;
  constexpr long longest_unwatched = 32;  // steps; the wave moves less than a site in each
  const double dt = simulation_->time_step();
  const long steps = std::max(std::lround(time / dt), 1L);
  const long per_sample = std::max(steps / samples, 1L);
  const double start = track_.back().time;
  for (long step = 1; step <= steps; ++step) {
    simulation_->step();
    const bool is_sample = step % per_sample == 0 || step == steps;
    if (!is_sample && step % longest_unwatched != 0) continue;
    const double now = start + step * dt;
    try {
      Sample latest = sample(now);
      if (is_sample) track_.push_back(std::move(latest));
    } catch (const ComputationError& error) {
      throw ComputationError(fmt::format("by time {:.6g}, {}", now, error.what()));
    }
    observer.progress(static_cast<double>(step) / steps);
  }
}

/// The least-squares slope of the track between two fractions of its length.
double WaveSimulation::speed_over(double from, double to) const {
  const Index last = std::ssize(track_) - 1;
  const auto begin = static_cast<Index>(from * last);
  const auto end = std::max(static_cast<Index>(to * last), std::min(begin + 1, last));
  const auto part = std::span(track_).subspan(begin, end - begin + 1);
  double mean_time = 0;
  for (const Sample& sample : part) mean_time += sample.time / std::ssize(part);
  double covariance = 0;
  double variance = 0;
  for (const auto& [time, position, integrals] : part) {
    covariance += (time - mean_time) * (position - part.front().position);
    variance += (time - mean_time) * (time - mean_time);
  }
  return variance > 0 ? covariance / variance : 0;
}

Wave WaveSimulation::wave() const {
  const ConstSpan state = simulation_->fields();
  Wave wave{.state = {state.begin(), state.end()},
            .parameters = problem_.parameters,
            .speed = speed_over(0.75, 1)};
  if (is_steady()) {
    wave.motion = Motion::none;
  } else if (const auto spreading = steady_spreading(problem_, problem_.parameters)) {
    wave.critical_speed = spreading->speed;
  }
  return wave;
}

std::vector<std::string> WaveSimulation::warnings() const {
  const Wave now = wave();
  std::vector<std::string> texts;
  for (Warning& warning : kind_of(problem_).profile_warnings(problem_, now))
    texts.push_back(std::move(warning.text));
  const double resolvable = 1e-3 * problem_.layout().grid.dx / track_.back().time;
  if (std::abs(speed_change()) > std::max(1e-3 * std::abs(now.speed), resolvable) ||
      track_.size() < 8) {
    texts.push_back(fmt::format(
        "the speed has not settled: it changed by {:.2g} between the last two quarters of the run; "
        "simulate for longer",
        speed_change()));
  }
  if (now.critical_speed && now.speed < *now.critical_speed) {
    texts.push_back(fmt::format(
        "a pulled front nears its critical speed {:.6g} only as 1/t, and no closer than the room "
        "ahead of it allows; simulate for longer on a longer lattice",
        *now.critical_speed));
  }
  return texts;
}

}  // namespace shiftback

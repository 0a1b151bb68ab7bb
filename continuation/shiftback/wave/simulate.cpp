#include <shiftback/wave/simulate.hpp>

#include <shiftback/far/far_states.hpp>
#include <shiftback/far/orientation.hpp>
#include <shiftback/kind/speed_estimate.hpp>
#include <shiftback/kind/wave_kind.hpp>
#include <shiftback/problem/scales.hpp>
#include <shiftback/sampling/batch_means.hpp>
#include <shiftback/timing/timing.hpp>

#include <fmt/format.h>

#include <utility>

namespace shiftback {
namespace {

std::size_t number_of(Side side) { return static_cast<std::size_t>(side); }

/// A stimulus at x = length, into a medium that is at rest at x = 0, can only start a wave to the
/// left.
bool is_excited_at_right(const WaveProblem& problem, ConstSpan state) {
  constexpr double at_rest = 0.01;  // of the scales
  const Layout& layout = problem.layout();
  const auto distance = [&](Side side) {
    return relative_size(difference(layout.values_at(state, end_site(layout.grid, side)),
                                    problem.ahead(problem.parameters)),
                         problem.scales().fields);
  };
  return distance(Side::left) < at_rest && distance(Side::right) > 10 * at_rest;
}

Side first_leading_side(const WaveProblem& problem, ConstSpan state) {
  const Wave start{.state = {state.begin(), state.end()},
                   .parameters = problem.parameters,
                   .speed = problem.wave.speed_guess.value_or(0)};
  const auto imposed = imposed_leading_side(problem, start, Nearness::on_it);
  if (!problem.wave.has_open_ends() || imposed == Side::left) return *imposed;
  if (is_excited_at_right(problem, state) && steady_end(problem, start, Side::left))
    return Side::left;
  return problem.wave.speed_guess ? leading_side(problem, start, Nearness::on_it) : Side::right;
}

}  // namespace

WaveSimulation::WaveSimulation(WaveProblem problem, ConstSpan state)
    : problem_(std::move(problem)), ahead_(problem_.stepper->known_state(problem_.parameters)) {
  problem_.wave.is_modulated = false;
  problem_.calibrate(problem_.parameters, state);
  kind_of(problem_).check_state(problem_, state);
  if (!is_closed()) {
    const Vector varying = extents(problem_, state);
    while (varying[tracked_field_] == 0) ++tracked_field_;
    home_ = positions(state, Rise::foremost);
    looked_at_ = main_home_ = positions(state, Rise::main);
  }
  start(state, first_leading_side(problem_, state));
  sampled_.assign(state.begin(), state.end());
  track_.push_back(sample(0));
}

WaveSimulation::Positions WaveSimulation::positions(ConstSpan state, Rise rise) const {
  const auto from = [&](Side side) {
    return front_position(problem_.layout(), state, tracked_field_, side, rise);
  };
  return {from(Side::left), from(Side::right)};
}

void WaveSimulation::start(ConstSpan state, Side leading) {
  leading_ = leading;
  Wave now{.state = {state.begin(), state.end()},
           .parameters = problem_.parameters,
           .orientation = Orientation{leading}};
  // A state that was never given keeps itself, so only a given one is worth the step for the speed.
  const PartialState behind = problem_.stepper->given_state(problem_.parameters, Side::left);
  if (std::ranges::any_of(behind, &std::optional<double>::has_value)) {
    now.speed = estimated_speed(problem_, state);
    now.orientation = orientation_towards(problem_, now, leading);
  }
  simulation_ = problem_.simulation(now.state, kind_of(problem_).simulation_domain(problem_, now));
}

/// Only if both its edges move the other way: a stimulus may spread or shrink on both sides.
void WaveSimulation::turn_if_needed(double time) {
  const Layout& layout = problem_.layout();
  const ConstSpan state = simulation_->fields();
  Wave now{.state = {state.begin(), state.end()}, .parameters = problem_.parameters};
  const Positions before = std::exchange(looked_at_, positions(state, Rise::main));
  for (double& position : looked_at_) position += sites_moved_ * layout.grid.dx;
  const double interval = time - std::exchange(time_of_look_, time);
  const auto heading_of = [&](Side edge) {
    now.speed = (looked_at_[number_of(edge)] - before[number_of(edge)]) / interval;
    return leading_side(problem_, now, Nearness::on_it);
  };
  const Side heading = heading_of(Side::left);
  if (heading != heading_of(Side::right)) return;
  is_heading_known_ = heading == leading_;
  if (is_heading_known_) return;
  const Positions fronts = positions(state, Rise::foremost);
  offset_ += fronts[number_of(leading_)] - fronts[number_of(heading)];
  start(now.state, heading);
}

/// Also moves the window.
WaveSimulation::Sample WaveSimulation::sample(double time) {
  const Layout& layout = problem_.layout();
  const ConstSpan state = simulation_->fields();
  if (!std::isfinite(layout.space().max_norm(state))) {
    Vector buffer;
    problem_.require_finite(state, problem_.parameters,
                            problem_.step_window(Domain::between_walls(layout), 0),
                            layout.widened(sampled_, buffer));
  }
  sampled_.assign(state.begin(), state.end());
  kind_of(problem_).check_state(problem_, state);
  const double in_window =
      is_closed() ? 0 : front_position(layout, state, tracked_field_, leading_, Rise::foremost);
  Sample result{time, in_window + sites_moved_ * layout.grid.dx + offset_};
  for (Index f = 0; f < layout.field_count(); ++f) {
    const ConstSpan field = layout.field(state, f);
    result.integrals.push_back(layout.ranks().sum(std::reduce(field.begin(), field.end())) *
                                   layout.grid.dx -
                               ahead_[f] * layout.grid.length());
  }

  if (problem_.wave.is_periodic) result.position = on_ring_.after(problem_, state);
  if (is_closed()) return result;
  // Seen from the wrong side, the foremost rise is in the wake, and to follow that would lose the
  // wave.
  const double home = (is_heading_known_ ? home_ : main_home_)[number_of(leading_)];
  const double place = is_heading_known_
                           ? in_window
                           : front_position(layout, state, tracked_field_, leading_, Rise::main);
  const double middle = layout.grid.length() / 2;
  const double excess = place - std::clamp(place, std::min(home, middle), std::max(home, middle));
  if (const auto sites = static_cast<Index>(excess / layout.grid.dx); sites != 0) {
    simulation_->move_window(sites, ahead_);
    sites_moved_ += sites;
  }
  return result;
}

/// For returns, during the last quarter of a run. It leaves the window where it is.
void WaveSimulation::watch(long step, long steps, double time) {
  const ConstSpan state = simulation_->fields();
  if (!std::isfinite(problem_.layout().space().max_norm(state)))
    return;  // the next sample tells why
  const double origin = sites_moved_ * problem_.layout().grid.dx;
  const double position = problem_.wave.is_periodic ? RingPosition(on_ring_).after(problem_, state)
                          : is_closed()
                              ? 0
                              : origin + front_position(problem_.layout(), state, tracked_field_,
                                                        leading_, Rise::foremost);
  const Recurrence::Place place{time, position, origin};
  if (recurrence_) {
    recurrence_->look(state, place);
  } else {
    recurrence_.emplace(
        problem_, state, place,
        kind_of(problem_).translates(problem_, {.state = {state.begin(), state.end()}}));
  }
  if (!recurrence_->is_done()) next_watch_ += Recurrence::steps_to_next_look(step - 3 * steps / 4);
}

void WaveSimulation::run(double time, Observer& observer) {
  const Timed timed(Activity::stepping);
  constexpr long samples = 1000;
  constexpr long longest_unwatched = 32;  // steps; the wave moves less than a site in each
  const double dt = simulation_->time_step();
  constexpr double most_steps = 1e12;  // days, on the smallest lattice
  if (!(time / dt <= most_steps)) {
    throw InputError(fmt::format(
        "the time {:g} takes {:.3g} steps, and a simulation has {:g} at most; ask for less time",
        time, time / dt, most_steps));
  }
  const long steps = std::max(std::lround(time / dt), 1L);
  const long per_sample = std::max(steps / samples, 1L);
  const double start = track_.back().time;
  long next_look =
      longest_unwatched;  // at doubling times, and never in the part that gives the speed
  constexpr long snapshots = 200;
  const long per_snapshot = per_sample * std::max(steps / per_sample / snapshots, 1L);
  const auto take_snapshot = [&](double now) {
    snapshots_.add(problem_.layout(), simulation_->fields(), now,
                   sites_moved_ * problem_.layout().grid.dx);
  };
  snapshots_ = {};
  take_snapshot(start);
  recurrence_.reset();
  next_watch_ = problem_.stepper->is_random() ? 0 : 3 * steps / 4;
  for (long step = 1; step <= steps; ++step) {
    simulation_->step();
    const bool is_sample = step % per_sample == 0 || step == steps;
    if (step == next_watch_) watch(step, steps, start + step * dt);
    if (!is_sample && step % longest_unwatched != 0) continue;
    const double now = start + step * dt;
    try {
      Sample latest = sample(now);

      if (step % per_snapshot == 0) take_snapshot(now);
      if (is_sample) track_.push_back(std::move(latest));
      if (step >= next_look && 2 * step <= steps && problem_.wave.has_open_ends()) {
        turn_if_needed(now);
        next_look = 2 * step;
      }
    } catch (const Collapse& error) {
      throw Collapse(fmt::format("by time {:.6g}, {}", now, error.cause()),
                     "The start dies out: make the stimulus stronger or wider, or try parameters "
                     "at which the medium is more excitable");
    } catch (const ComputationError& error) {
      throw error.within(fmt::format("by time {:.6g}, ", now));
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

std::optional<double> WaveSimulation::speed_error() const {
  if (!problem_.stepper->is_random()) return std::nullopt;
  BatchMeans speeds;
  for (std::size_t k = track_.size() / 2 + 1; k < track_.size(); ++k)
    speeds.add(Vector{(track_[k].position - track_[k - 1].position) /
                      (track_[k].time - track_[k - 1].time)});
  if (speeds.count() < BatchMeans::fewest_samples) return std::nullopt;
  // A quarter is 0.6 of what that mean keeps, and a fit has 1.2 times the variance of a mean.
  return std::sqrt(1.2 / 0.6) * speeds.error(0);
}

double WaveSimulation::speed() const {
  const auto found = recurrence();
  return found && found->has_settled() ? found->distance / found->period : speed_over(0.75, 1);
}

Wave WaveSimulation::wave() const {
  const ConstSpan state = simulation_->fields();
  Wave wave{
      .state = {state.begin(), state.end()}, .parameters = problem_.parameters, .speed = speed()};
  if (const auto found = recurrence(); found && found->has_settled())
    wave.modulation = {found->period};
  if (problem_.adaptation.is_on()) wave.mesh = problem_.mesh();
  if (is_closed()) {
    if (!kind_of(problem_).translates(problem_, wave)) wave.motion = Motion::none;
    return wave;
  }
  wave.orientation = Orientation{leading_};
  if (const auto error = speed_error()) {
    wave.sampling = {*error, std::lround(track_.back().time / simulation_->time_step()), 0,
                     problem_.scales().sizes};
    scale(wave.sampling->field_errors, problem_.stepper->noise());
  }
  if (problem_.stepper->is_random()) return wave;
  if (const auto spreading = invasion_by(problem_, wave, steady_spreading))
    wave.critical_speed = spreading->speed;
  return wave;
}

bool WaveSimulation::has_settled() const {
  if (const auto found = recurrence(); found && found->has_settled()) return true;
  constexpr double standard_errors = 5;  // of one quarter, for the difference of two
  const double resolvable = 1e-3 * problem_.layout().grid.dx / track_.back().time +
                            standard_errors * speed_error().value_or(0);
  return std::abs(speed_change()) <= std::max(1e-3 * std::abs(speed_over(0.75, 1)), resolvable) &&
         track_.size() >= 8;
}

std::vector<std::string> WaveSimulation::warnings() const {
  const Wave now = wave();
  std::vector<std::string> texts;
  for (Warning& warning : kind_of(problem_).profile_warnings(problem_, now))
    texts.push_back(std::move(warning.text));
  if (const auto found = recurrence(); found && !found->has_settled()) {
    texts.push_back(
        fmt::format("the wave oscillates with a period of about {:.4g}, but has not settled: it "
                    "comes back only to {:.1g} of its swing; simulate for longer",
                    found->period, found->mismatch));
  }
  if (const auto found = recurrence(); found && found->has_settled() && found->drift > 1e-3) {
    texts.push_back(
        fmt::format("the period or the mean speed has not settled: it changed by {:.1g} of itself "
                    "from one period to the next; simulate for longer",
                    found->drift));
  }
  if (!has_settled()) {
    texts.push_back(fmt::format(
        "the speed has not settled: it changed by {:.2g} between the last two quarters of the run; "
        "simulate for longer",
        speed_change()));
  }
  if (now.critical_speed && outward(leading_) * (now.speed - *now.critical_speed) < 0) {
    texts.push_back(fmt::format(
        "a pulled front nears its critical speed {:.6g} only as 1/t, and no closer than the room "
        "ahead of it allows; simulate for longer on a longer lattice",
        *now.critical_speed));
  }
  return texts;
}

}  // namespace shiftback

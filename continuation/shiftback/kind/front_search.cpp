#include <shiftback/kind/front_search.hpp>

#include <shiftback/coarse/site_order.hpp>
#include <shiftback/far/far_states.hpp>
#include <shiftback/far/leading_edge.hpp>
#include <shiftback/kind/converge.hpp>
#include <shiftback/kind/sharp_edge.hpp>
#include <shiftback/kind/speed_estimate.hpp>
#include <shiftback/result/measures.hpp>

#include <utility>

namespace shiftback {
namespace {

/// Searches the family of fronts, ordered by the decay rate of their steep exponential. Those that
/// are faster than the selected one have a slow edge; slower ones overshoot, or do not exist.
class FrontSearch {
 public:
  FrontSearch(const WaveProblem& problem, Wave start, Observer& observer)
      : problem_(problem),
        observer_(observer),
        spreading_(invasion_by(problem, start).value()),
        ahead_(FarStates(problem, start).leading_state(start.parameters)[spreading_.field]),
        start_(start),
        latest_(std::move(start)) {
    const Measures invader =
        measure(problem.layout(), start_.state, spreading_.field, {0, problem.layout().grid.sites});
    height_ = (invader.max - ahead_ > ahead_ - invader.min ? invader.max : invader.min) - ahead_;
  }

  Wave run() {
    if (auto sharp = with_sharp_edge()) return *sharp;
    if (const auto guess = problem_.wave.speed_guess; guess && spreading_.lead(*guess) > 0) {
      if (auto pushed = pushed_near(*guess)) return *pushed;
    }
    const bool is_cramped = !has_room_for_critical_edge();
    if (auto pushed = is_cramped ? pushed_by_bulk() : std::nullopt) return *pushed;
    if (has_slow_edge(spreading_.decay)) {
      latest_.regime = Regime::pulled;
      return latest_;
    }
    if (auto pushed = is_cramped ? std::nullopt : pushed_by_bulk()) return *pushed;
    return pushed_among_fronts();
  }

 private:
  /// The place where its invader is held depends on the start, so it is solved until that stays.
  std::optional<Wave> with_sharp_edge() {
    constexpr int most_passes = 8;
    constexpr double same_speed = 1e-6;
    if (!can_have_sharp_edge(problem_) || spreading_.decay * spreading_.dispersion.dx < 0.5)
      return std::nullopt;
    std::optional wave = start_;
    wave->speed = estimated_speed(problem_, start_.state);
    for (int pass = 0; pass < most_passes && has_sharp_edge(problem_, spreading_, wave->speed);
         ++pass) {
      const double before = wave->speed;
      wave = attempt(problem_, *wave);
      if (!wave) break;
      if (pass > 0 && std::abs(wave->speed - before) <= same_speed * std::abs(before)) return wave;
    }
    return std::nullopt;
  }

  /// Without, the front at the critical speed is cut off before it shows on which side of the state
  /// ahead it ends.
  bool has_room_for_critical_edge() const {
    constexpr double e_foldings = 8;
    const Grid& grid = problem_.layout().grid;
    const Index room =
        std::abs(front_of(problem_, start_.state).site - end_site(grid, spreading_.side));
    return spreading_.decay * room * grid.dx > e_foldings;
  }

  /// Holding the leading end can only slow a front. So one that still outruns the critical speed is
  /// pushed, however weak the instability is.
  std::optional<Wave> pushed_by_bulk() {
    WaveProblem held = problem_;
    held.wave.speed = Speed::free();
    Wave start = start_;
    start.speed = estimated_speed(held, start.state);
    const auto wave = attempt(held, start);
    if (!wave || spreading_.lead(wave->speed) <= 0 || overshoots(*wave)) return std::nullopt;
    const auto pushed = attempt(problem_, *wave);
    return pushed && spreading_.lead(pushed->speed) > 0 && !overshoots(*pushed) ? pushed
                                                                                : std::nullopt;
  }

  /// Whether the invader passes its value in the unstable state, ahead of the front.
  bool overshoots(const Wave& wave) const {
    constexpr double least_share = 1e-3;
    const Layout& layout = problem_.layout();
    const SiteOrder order(layout, spreading_.side);
    const auto share = [&](Index count) {
      return (wave.state[layout.position(spreading_.field, order.site(count))] - ahead_) / height_;
    };
    const Index last = layout.grid.sites - 1;
    return order.last_where(last, [&](Index count) { return share(count) < -least_share; }) >
           order.last_where(last, [&](Index count) { return share(count) > 10 * least_share; });
  }

  Wave pushed_among_fronts() {
    const double steepest = 1 / problem_.layout().grid.dx;
    double slower = spreading_.decay;
    double faster = 1.25 * slower;
    while (!has_slow_edge(faster)) {
      if (faster > steepest)
        throw ComputationError("no speed gives a front with a slow edge" + failure_);
      slower = std::exchange(faster, 1.5 * faster);
    }
    while (faster > 1.001 * slower) {
      if (faster < 1.3 * slower) {
        if (auto pushed = pushed_near(latest_.speed)) return *pushed;
      }
      const double middle = std::sqrt(slower * faster);
      (has_slow_edge(middle) ? faster : slower) = middle;
    }
    throw ComputationError("the front is pushed, but its speed was not found" + failure_);
  }

  std::optional<Wave> attempt(const WaveProblem& problem, const Wave& start) {
    try {
      return converge(problem, start, observer_);
    } catch (const ComputationError& error) {
      if (failure_.empty()) failure_ = std::string(" (") + error.cause() + ")";
      return std::nullopt;
    }
  }

  double slowness(const Wave& wave, double decay) const {
    return LeadingEdge(problem_, spreading_, wave.state, ahead_)
        .slowness(wave.state, ahead_, decay);
  }

  /// If so, that front becomes the start of later solves.
  bool has_slow_edge(double decay) {
    WaveProblem at_speed = problem_;
    at_speed.wave.speed = Speed::prescribed(spreading_.speed_at(decay));
    const auto wave = attempt(at_speed, latest_);
    if (!wave || overshoots(*wave) || slowness(*wave, decay) < 0) return false;
    latest_ = *wave;
    return true;
  }

  std::optional<Wave> pushed_near(double speed) {
    Wave wave = latest_;
    wave.speed = speed;
    wave.regime = Regime::pushed;
    // The second solve measures the edge where the first has found it to be linear.
    for (int pass = 0; pass < 2; ++pass) {
      const auto next = attempt(problem_, wave);
      if (!next) return std::nullopt;
      wave = *next;
    }
    const bool is_steep = spreading_.lead(wave.speed) > 0 && slowness(wave, spreading_.decay) < 0;
    const bool stays_on_its_side = slowness(wave, 2 * spreading_.steep_decay_at(wave.speed)) > 0;
    return is_steep && stays_on_its_side ? std::optional(wave) : std::nullopt;
  }

  const WaveProblem& problem_;
  Observer& observer_;
  Spreading spreading_;
  double ahead_;   ///< the invader's value in the unstable state
  double height_;  ///< of the invader over that, in the guess
  Wave start_;
  Wave latest_;
  std::string failure_;
};

}  // namespace

Wave selected_front(const WaveProblem& problem, const Wave& start, Observer& observer) {
  return FrontSearch(problem, start, observer).run();
}

}  // namespace shiftback

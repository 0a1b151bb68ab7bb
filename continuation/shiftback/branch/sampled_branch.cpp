#include <shiftback/branch/sampled_branch.hpp>

#include <shiftback/branch/continuation.hpp>
#include <shiftback/branch/sampled_curve.hpp>
#include <shiftback/branch/sampled_fold.hpp>
#include <shiftback/sampling/sampler.hpp>

#include <deque>

namespace shiftback {
namespace {

/// In standard errors. A smaller retreat of the parameter is no fold.
constexpr double least_retreat = 4;

/// Of the direction over one step, in radians.
constexpr double usual_turn_of_secant = 0.25;
constexpr double largest_turn_of_secant = 0.8;
constexpr double largest_turn_of_state = 1.2;  // which goes straight on through a fold

/// The secant of a shorter step would be mostly noise.
constexpr double least_step_over_noise = 8;

/// Of a field's scale over one step. The arclength hardly notices a narrow pulse.
constexpr double usual_change_of_field = 0.08;
constexpr double largest_change_of_field = 0.3;

class SampledBranch {
 public:
  SampledBranch(const WaveProblem& problem, const BranchOptions& options, Bounds bounds,
                Recorder& recorder, Observer& observer)
      : problem_(problem),
        options_(options),
        bounds_(bounds),
        curve_(problem, varied_within(options.parameter, bounds), bounds, observer),
        recorder_(recorder),
        observer_(observer) {}

  void begin(const Wave& start) {
    BranchPoint point{.type = PointType::end, .wave = start};
    if (!start.sampling) point.wave = curve_.at_parameter(point, curve_.place_of(point)).wave;
    record(point);
    way_ = options_.to > curve_.value_of(point) ? 1 : -1;
    head_along_parameter();
    step_ = options_.step / 2;
  }

  void resume(const Checkpoint& checkpoint) {
    recorder_.resume_after(checkpoint.point);
    points_ = {checkpoint.point};
    tangent_ = checkpoint.tangent;
    way_ = std::copysign(1.0, tangent_.back());
    step_ = std::min(checkpoint.step, options_.step);
    steps_ = checkpoint.steps;
  }

  void run() {
    const double first = curve_.value_of(points_.front());
    try {
      while (!recorder_.has_ended() &&
             recorder_.allows_step(steps_, curve_.value_of(points_.back()))) {
        ++steps_;
        extend_to(next_point());
        observer_.progress(std::abs(curve_.value_of(points_.back()) - first) / bounds_.width());
      }
    } catch (const ComputationError&) {
      release(points_.size() - 1);
      throw;
    }
    release(points_.size() - 1);
  }

 private:
  void head_along_parameter() {
    tangent_.assign(curve_.place_of(points_.back()).size(), 0);
    tangent_.back() = way_;
  }

  bool is_along_parameter() const {
    return max_norm(ConstSpan(tangent_).first(tangent_.size() - 1)) == 0;
  }

  BranchPoint attempt(const BranchPoint& from) {
    Vector guess = curve_.place_of(from);
    add_scaled(guess, step_ / curve_.length_of(from, tangent_), tangent_);
    const double bound = tangent_.back() > 0 ? bounds_.max : bounds_.min;
    const double share = (bound - curve_.value_of(from)) / (guess.back() - curve_.value_of(from));
    // The last step stretches, rather than leave a sliver.
    constexpr double longest_last_step = 1.3;
    if (share < longest_last_step) {
      guess = between(curve_.place_of(from), guess, share);
      guess.back() = bound;
    }
    return share < longest_last_step || is_along_parameter() ? curve_.at_parameter(from, guess)
                                                             : curve_.across(from, guess, tangent_);
  }

  /// One step, unless it turns too much or has not settled, and may be shorter. It sets the next.
  std::optional<BranchPoint> step_from(const BranchPoint& from, bool may_shorten) {
    constexpr double most_stretch = 4;
    BranchPoint next = attempt(from);
    Vector secant = difference(curve_.place_of(next), curve_.place_of(from));
    const double noise =
        least_step_over_noise * std::max(curve_.noise_of(next), curve_.noise_of(from));
    const double change = curve_.largest_change(from, secant);
    if (curve_.length_of(from, secant) > most_stretch * options_.step + noise ||
        change > largest_change_of_field ||
        curve_.angle_of_states(from, tangent_, secant) > largest_turn_of_state)
      throw ComputationError("the wave jumps to another");
    const double turn =
        is_along_parameter() || noise > step_ ? 0 : curve_.angle_between(from, tangent_, secant);
    const bool drifts = next.wave.sampling.value().drift > largest_drift;
    if ((turn > largest_turn_of_secant || drifts) && may_shorten) return std::nullopt;
    const double growth = std::min(usual_turn_of_secant / turn, usual_change_of_field / change);
    // Noise must not turn the branch back: only a state that has clearly moved on can.
    if (change == 0 && secant.back() * tangent_.back() <= 0) {
      secant = tangent_;
    } else if (change == 0 && !is_along_parameter()) {
      add_scaled(secant, 0.5, tangent_);
    }
    step_ = std::min(step_ * std::clamp(growth, 0.5, 1.5), options_.step);
    tangent_ = std::move(secant);
    return next;
  }

  /// Ever shorter steps, at last even below the noise, and then longer ones: around a branch point
  /// the approximation has a mode on the wrong side of zero, and no point can be sampled there.
  BranchPoint next_point() {
    const BranchPoint& from = points_.back();
    const double shortest = std::min(
        std::max(options_.step / 16, least_step_over_noise * curve_.noise_of(from)), options_.step);
    Vector lengths{std::max(step_, shortest)};
    while (lengths.back() > shortest) lengths.push_back(std::max(lengths.back() / 2, shortest));
    const bool is_guided = problem_.stepper->has_approximation();
    if (is_guided)
      lengths.insert(lengths.end(),
                     {shortest / 2, shortest / 5, 1.5 * options_.step, 3 * options_.step});
    std::string failure;
    for (const double length : lengths) {
      try {
        step_ = length;
        if (auto next = step_from(from, length > shortest)) return std::move(*next);
      } catch (const ComputationError& error) {
        failure = error.cause();
      }
    }
    throw ComputationError(
        failure, is_guided ? "It may have branch points there. If not, bring the approximate PDE "
                             "closer to the stepper, or raise --calls"
                           : "It may fold or turn unstable there; to follow it further, give the "
                             "fields the diffusion and the reaction of an approximate PDE");
  }

  /// First come the requested values on the way there, and perhaps a bound.
  void extend_to(BranchPoint next) {
    const BranchPoint from = points_.back();
    const double first = curve_.value_of(from);
    const double last = curve_.value_of(next);
    std::vector<Event> events{{1, bounds_.min, PointType::end}, {1, bounds_.max, PointType::end}};
    for (const double value : options_.at) events.push_back({1, value, PointType::requested});
    for (const Event& event : events_passed(std::move(events), {{first}}, {{last}})) {
      Vector guess = between(curve_.place_of(from), curve_.place_of(next),
                             (event.value - first) / (last - first));
      guess.back() = event.value;
      BranchPoint point = event.value == last ? next : curve_.at_parameter(from, guess);
      point.type = event.type;
      append(std::move(point));
      if (event.type == PointType::end) release(points_.size() - 1);
      if (event.type == PointType::end || event.value == last) return;
    }
    append(std::move(next));
  }

  /// A point waits until the parameter has gone beyond it, or clearly come back from it.
  void append(BranchPoint point) {
    points_.push_back(std::move(point));
    const auto progress = [&](const BranchPoint& at) { return way_ * curve_.value_of(at); };
    const auto farthest = std::ranges::max_element(points_, {}, progress);
    if (farthest != points_.end() - 1) {
      const double noise =
          std::hypot(farthest->error.value_or(0), points_.back().error.value_or(0));
      if (progress(*farthest) - progress(points_.back()) <= least_retreat * noise) return;
      if (curve_.largest_change(
              points_.back(),
              difference(curve_.place_of(points_.back()), curve_.place_of(points_.front()))) == 0) {
        // The state has not gone on, so the way back is the way that it came.
        points_.erase(farthest + 1, points_.end());
        head_along_parameter();
        return;
      }
      way_ = -way_;
      if (farthest != points_.begin()) mark_fold(curve_, points_, farthest - points_.begin());
    }
    release(points_.size() - 2);
  }

  void record(BranchPoint point) {
    if (options_.stability) point.stability = stability(problem_, point.wave);
    recorder_.add(point, [](BranchPoint& /*checked*/) { return std::vector<Warning>(); });
    if (points_.empty()) points_.push_back(std::move(point));
  }

  /// Records so many of the points that wait.
  void release(std::size_t count) {
    for (; count > 0 && !recorder_.has_ended(); --count) {
      const Vector before = curve_.place_of(points_.front());
      points_.pop_front();
      const BranchPoint& point = points_.front();
      record(point);
      const Vector here = curve_.place_of(point);
      observer_.checkpoint({.point = {.label = recorder_.count(), .wave = point.wave},
                            .extras = {here.end() - 2, here.end()},
                            .tangent = points_.size() > 1
                                           ? difference(curve_.place_of(points_[1]), here)
                                           : difference(here, before),
                            .step = step_,
                            .steps = steps_});
    }
  }

  const WaveProblem& problem_;
  const BranchOptions& options_;
  Bounds bounds_;
  SampledCurve curve_;
  Recorder& recorder_;
  Observer& observer_;
  std::deque<BranchPoint> points_;  ///< the latest that is recorded, and those that wait
  Vector tangent_;                  ///< of any length
  double way_ = 1;                  ///< the sign with which the parameter has been changing
  double step_ = 0;
  int steps_ = 0;
};

}  // namespace

void follow_samples(const WaveProblem& problem, const Wave& start, const BranchOptions& options,
                    Bounds bounds, Recorder& recorder, Observer& observer) {
  SampledBranch branch(problem, options, bounds, recorder, observer);
  if (options.resume) {
    branch.resume(*options.resume);
  } else {
    branch.begin(start);
  }
  branch.run();
}

}  // namespace shiftback

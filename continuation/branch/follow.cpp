#include <shiftback/branch/follow.hpp>

#include <shiftback/branch/segment.hpp>
#include <shiftback/branch/wave_curve.hpp>
#include <shiftback/wave/soundness.hpp>

#include <fmt/core.h>

#include <set>
#include <utility>

namespace shiftback {
namespace {

/// In steps of the largest length, as a multiple of the distance between the bounds.
constexpr double longest_branch = 100;

bool opposite(double a, double b) { return (a < 0 && b > 0) || (a > 0 && b < 0); }

/// A value of the parameter at which the branch gets a point.
struct Mark {
  double value;
  PointType type;
};

/// One run along a branch.
class Follower {
 public:
  Follower(const WaveProblem& problem, const Wave& start, const BranchOptions& options,
           Observer& observer)
      : problem_(problem),
        options_(options),
        observer_(observer),
        curve_(problem, start, options.parameter),
        start_(curve_.equations().point_of(start)),
        bounds_(bounds_of(options, start_.back())),
        corrector_(curve_, bounds_.width(), observer),
        analysis_(problem, observer) {
    for (const Doubt& doubt : doubts_about(problem_, start)) doubted_.insert(doubt.topic);
  }

  void run() {
    try {
      walk();
    } catch (const ComputationError& error) {
      const double last = held_ ? value_of(held_->wave) : start_.back();
      if (held_ && held_->type == PointType::regular) held_->type = PointType::failure;
      release();
      throw ComputationError(fmt::format(
          "the branch is lost beyond {} = {:.8g}: {}. The branch may end there; otherwise try a "
          "longer domain or a finer lattice, starting from the last point",
          options_.parameter, last, error.what()));
    } catch (...) {
      release();
      throw;
    }
    if (held_ && held_->type == PointType::regular) held_->type = PointType::end;
    release();
  }

 private:
  void walk() {
    Solution first = corrector_.at_parameter(start_);
    record(first, PointType::end);
    Vector heading(start_.size());
    heading.back() = std::copysign(1 / bounds_.width(), options_.to - start_.back());
    Arclength arclength(corrector_, corrector_.with_tangent(std::move(first), std::move(heading)),
                        bounds_, options_.step);
    for (int steps = 0; !ended_; ++steps) {
      if (steps == options_.max_steps) {
        observer_.warning(fmt::format(
            "the branch stops after {} steps at {} = {:.8g}, short of its bound; allow more steps",
            steps, options_.parameter, arclength.current().parameter()));
        return;
      }
      if (!options_.max_steps && steps * options_.step > longest_branch) {
        throw ComputationError(fmt::format("it has not reached a bound in {} steps", steps));
      }
      const CurvePoint from = arclength.step();
      pass(from, arclength.current());
      observer_.progress(std::abs(arclength.current().parameter() - start_.back()) /
                         bounds_.width());
    }
  }

  /// Records what lies after `from`, up to and including `to`.
  void pass(const CurvePoint& from, const CurvePoint& to) {
    const auto heading = [](const CurvePoint& point) { return point.tangent.back(); };
    if (!opposite(heading(from), heading(to))) {
      pass_monotone(from, to, PointType::regular);
      return;
    }
    const CurvePoint fold = Segment(corrector_, from, to).locate(heading);
    pass_monotone(from, fold, PointType::fold);
    pass_monotone(fold, to, PointType::regular);
    corrector_.centre_on(to);
  }

  void pass_monotone(const CurvePoint& from, const CurvePoint& to, PointType type_of_last) {
    for (const auto& [value, type] : marks_between(from.parameter(), to.parameter())) {
      if (ended_) return;
      const bool is_last = value == to.parameter();
      record(is_last ? Solution(to) : Segment(corrector_, from, to).at_parameter(value), type);
      ended_ = ended_ || type == PointType::end;
      if (is_last) return;
    }
    if (!ended_) record(to, type_of_last);
  }

  /// In the order in which they are passed; `to` is included and `from` is not.
  std::vector<Mark> marks_between(double from, double to) {
    std::vector<Mark> marks{{bounds_.min, PointType::end}, {bounds_.max, PointType::end}};
    if (const auto value = critical_crossing(from, to)) {
      marks.push_back({*value, PointType::critical_speed});
    }
    for (const double value : options_.at) marks.push_back({value, PointType::requested});
    std::erase_if(marks, [&](Mark mark) {
      return mark.value != to && !opposite(mark.value - from, mark.value - to);
    });
    std::ranges::stable_sort(marks, {}, [&](Mark mark) { return std::abs(mark.value - from); });
    const auto coincide = [](Mark a, Mark b) { return a.value == b.value; };
    marks.erase(std::unique(marks.begin(), marks.end(), coincide), marks.end());
    return marks;
  }

  /// Where a prescribed speed meets the critical one. Finding it takes no wave.
  std::optional<double> critical_crossing(double from, double to) {
    const Speed speed = problem_.wave.speed;
    if (speed.rule != Speed::Rule::prescribed) return std::nullopt;
    if (options_.parameter == speed_name) return held_->wave.critical_speed;
    if (!held_->wave.critical_speed) return std::nullopt;
    const auto excess = [&](double value) {
      const Parameters parameters = problem_.parameters.with(options_.parameter, value);
      return speed.value - linear_spreading(problem_, parameters).value().speed;
    };
    const std::pair values{excess(from), excess(to)};
    if (!opposite(values.first, values.second)) return std::nullopt;
    return find_zero(excess, {from, to}, values, 1e-12 * bounds_.width());
  }

  double value_of(const Wave& wave) const {
    return options_.parameter == speed_name ? wave.speed : wave.parameters[options_.parameter];
  }

  /// A regular point is held back until the next is known, since the last has another type.
  void record(const Solution& solution, PointType type) {
    release();
    if (ended_) return;
    BranchPoint point{count_ + 1, type, curve_.equations().wave_at(solution)};
    if (options_.stability) {
      StabilityOptions brief = *options_.stability;
      brief.count = 0;
      brief.tolerance = 1e-6;
      point.stability = analysis_.of(point.wave, brief);
    }
    held_ = std::move(point);
    ++count_;
    is_released_ = false;
    for (const Doubt& doubt : doubts_about(problem_, held_->wave)) {
      if (!doubted_.insert(doubt.topic).second) continue;
      observer_.warning(fmt::format("from point {} ({} = {:.6g}), {}", count_, options_.parameter,
                                    solution.parameter(), doubt.text));
    }
    if (type != PointType::regular) release();
  }

  void release() {
    if (std::exchange(is_released_, true)) return;
    if (!observer_.point(*held_)) ended_ = true;
  }

  WaveProblem problem_;
  const BranchOptions& options_;
  Observer& observer_;
  WaveCurve curve_;
  Vector start_;
  Bounds bounds_;
  Corrector corrector_;
  StabilityAnalysis analysis_;
  std::optional<BranchPoint> held_;
  bool is_released_ = true;
  bool ended_ = false;
  int count_ = 0;
  std::set<std::string> doubted_;
};

}  // namespace

Bounds bounds_of(const BranchOptions& options, double start) {
  const std::string& name = options.parameter;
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

void require_variable(const WaveProblem& problem, const std::string& parameter) {
  if (parameter != speed_name) {
    auto names = problem.parameters.names;
    names.push_back(speed_name);
    if (std::ranges::find(names, parameter) != names.end()) return;
    throw InputError(fmt::format(R"(cannot vary "{}", which is no parameter; {})", parameter,
                                 suggest(parameter, names)));
  }
  if (problem.wave.closure == Closure::regularized) {
    throw SettingError("wave.closure",
                       "the regularized closure cannot be continued in the speed: alpha takes up "
                       "any change of it, so every point would be the same wave; set closure = "
                       R"("auto")");
  }
  if (!linear_spreading(problem, problem.parameters)) {
    throw SettingError("wave.speed",
                       "the speed cannot be varied: the state ahead is stable, so the wave has a "
                       "speed of its own; vary a parameter instead");
  }
}

void follow(const WaveProblem& problem, const Wave& start, const BranchOptions& options,
            Observer& observer) {
  WaveProblem at_start = problem;
  at_start.parameters = start.parameters;
  require_variable(at_start, options.parameter);
  if (options.parameter == speed_name) at_start.wave.speed = Speed::prescribed(start.speed);
  Follower(at_start, start, options, observer).run();
}

std::vector<BranchPoint> follow(const WaveProblem& problem, const Wave& start,
                                const BranchOptions& options) {
  struct Collector : Observer {
    bool point(const BranchPoint& point) override {
      points.push_back(point);
      return true;
    }
    std::vector<BranchPoint> points;
  } collector;
  follow(problem, start, options, collector);
  return std::move(collector.points);
}

}  // namespace shiftback

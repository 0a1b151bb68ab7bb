#include <shiftback/branch/follow.hpp>

#include <shiftback/branch/continuation.hpp>
#include <shiftback/branch/junction.hpp>
#include <shiftback/branch/onset.hpp>
#include <shiftback/branch/sampled_branch.hpp>
#include <shiftback/branch/tracked_curve.hpp>
#include <shiftback/coarse/noise.hpp>
#include <shiftback/kind/modulated_wave.hpp>
#include <shiftback/kind/neutral_modes.hpp>
#include <shiftback/kind/sampled_wave.hpp>
#include <shiftback/mesh/move.hpp>
#include <shiftback/neutral/invariances.hpp>
#include <shiftback/problem/scales.hpp>

#include <fmt/format.h>

namespace shiftback {
namespace {

std::unique_ptr<WaveCurve> curve_at(const WaveProblem& problem, const Wave& here,
                                    const BranchOptions& options, Bounds bounds) {
  return std::make_unique<WaveCurve>(problem, here,
                                     std::vector{varied_within(options.parameter, bounds)});
}

/// A later wave of the branch through `start`, with the values that this gives its totals.
Wave resumed(const WaveProblem& problem, const Wave& start, const Wave& later) {
  Wave wave = with_neutral_modes(problem, later);
  for (NeutralMode& mode : wave.neutral_modes.value()) {
    if (!mode.means.empty())
      mode.means = field_means(layout_of(start, problem.layout()), start.state);
  }
  return wave;
}

/// Follows a curve from `start`, heading for `options.to`, or from the checkpoint. Where two
/// branches cross, a neighbour says which is meant.
void continue_from(const Wave& start, const Wave* neighbour, std::unique_ptr<WaveCurve> curve,
                   Continuation& continuation, const BranchOptions& options) {
  Vector point = curve->point_of(start);
  WaveCurve& waves = *curve;
  Corrector& corrector = continuation.enter(std::move(curve));
  if (options.resume) {
    continuation.resume(*options.resume);
    return;
  }
  const double change = options.to - point.back();
  if (neighbour != nullptr) {
    Vector chord = difference(point, waves.point_of(*neighbour));
    if (change * chord.back() < 0) scale(chord, -1);
    continuation.run(corrector.with_direction(corrector.stored(std::move(point)), chord),
                     PointType::branch);
    return;
  }
  CurvePoint first = corrector.heading_for(corrector.at_parameter(std::move(point)), change);
  if (waves.is_plain_branch() && waves.widen_scales(first)) {
    corrector.centre_on(first);
    first = corrector.heading_for(corrector.stored(first.point), change);
  }
  continuation.run(std::move(first), PointType::end);
}

/// A field may vanish just at a special point, and then takes its scale from the neighbour.
void calibrate_at(const WaveProblem& problem, const Departure& from) {
  constexpr double least_factor = 4;
  const Layout& layout = problem.layout();
  Vector state = from.point.wave.state;
  const Vector own = extents(problem, state);
  const Vector beside = extents(problem, from.neighbour.state);
  for (Index f = 0; f < layout.field_count(); ++f) {
    if (beside[f] > least_factor * own[f])
      std::ranges::copy(layout.field(from.neighbour.state, f),
                        layout.writable_field(state, f).begin());
  }
  problem.calibrate(from.point.wave.parameters, state);
  // What drives a field that is zero may vanish there too, as it does at a fold.
  if (std::ranges::count(own, 0.0) > 0) {
    Vector scales = measure_scales(problem, from.neighbour.parameters, from.neighbour.state).fields;
    for (Index f = 0; f < layout.field_count(); ++f)
      scales[f] = std::max(own[f] == 0 ? scales[f] : 0, problem.scales().fields[f]);
    problem.set_field_scales(scales);
  }
  if (!problem.wave.has_far_field())
    cover_oscillation(problem, with_oscillation(problem, from.point.wave));
}

/// The problem on the mesh of a departure's point, with its scales, and that departure with the
/// neighbour on the same mesh.
std::pair<WaveProblem, Departure> set_out(const WaveProblem& problem, Departure from) {
  for (Wave* wave : {&from.point.wave, &from.neighbour}) *wave = on_its_mesh(*wave);
  const WaveProblem own = calibrated_for(problem, from.point.wave);
  require_derivatives(own, "setting out from a special point");
  from.neighbour = aligned_with(own, from.point.wave, from.neighbour);
  calibrate_at(own, from);
  return {own, std::move(from)};
}

/// That with which a branch goes on: from its start, or from its checkpoint.
WaveProblem going_on(const WaveProblem& problem, const BranchOptions& options) {
  return options.resume ? calibrated_for(problem, options.resume->point.wave) : problem;
}

/// A branch that starts where a stepper has no noise is lost at its first step.
void require_same_kind_of_stepper(const WaveProblem& problem, const Wave& start,
                                  const BranchOptions& options) {
  if (problem.stepper->is_linearization_exact() || !Varied{options.parameter}.is_parameter())
    return;
  const double nearby = std::lerp(start.value_of(options.parameter), options.to, options.step / 2);
  if (!is_random_at(*problem.stepper, start.parameters.with(options.parameter, nearby),
                    start.state))
    return;
  throw ComputationError("the stepper turns random",
                         "Start the branch at an end where it is so already");
}

/// Of a problem that is calibrated at the start.
void follow_from(const WaveProblem& problem, const Wave& start, const Wave* neighbour,
                 const BranchOptions& options, Observer& observer) {
  require_variable(problem, start.state, options.parameter);
  const Bounds bounds = bounds_of(options, start.value_of(options.parameter));
  Recorder recorder(problem, start, options, observer);
  recorder.branch([&] {
    const WaveProblem now = going_on(problem, options);
    if (now.stepper->is_random())
      return follow_samples(now, start, options, bounds, recorder, observer);
    Continuation continuation(now, options, bounds, recorder, observer);
    const Wave here = options.resume ? resumed(now, start, options.resume->point.wave) : start;
    try {
      continue_from(here, neighbour, curve_at(now, here, options, bounds), continuation, options);
    } catch (const ComputationError&) {
      if (recorder.count() <= 1) require_same_kind_of_stepper(problem, start, options);
      throw;
    }
  });
}

}  // namespace

void follow(const WaveProblem& problem, const Wave& start, const BranchOptions& options,
            Observer& observer) {
  if (start.extrapolation) return follow(problem, on_its_mesh(start), options, observer);
  if (options.parameter == length_name && !start.length) {
    Wave measured = start;
    measured.length = layout_of(start, problem.layout()).grid.length();
    return follow(problem, measured, options, observer);
  }
  WaveProblem at_start = problem.for_wave(start);
  at_start.parameters = start.parameters;
  at_start.calibrate(start.parameters, start.state);
  follow_from(at_start, start, nullptr, options, observer);
}

void follow(const WaveProblem& problem, const Departure& departure, const BranchOptions& options,
            Observer& observer) {
  auto [at_start, from] = set_out(problem, departure);
  at_start.parameters = from.point.wave.parameters;
  follow_from(at_start, without_vanished_symmetries(at_start, from), &from.neighbour, options,
              observer);
}

std::vector<BranchPoint> follow(const WaveProblem& problem, const Wave& start,
                                const BranchOptions& options) {
  struct Collector : Observer {
    bool point(const BranchPoint& point) override {
      points.push_back(point);
      return true;
    }
    void last_point_is(PointType type) override {
      if (!points.empty()) points.back().type = type;
    }
    std::vector<BranchPoint> points;
  } collector;
  follow(problem, start, options, collector);
  return std::move(collector.points);
}

namespace {

/// The ways out of a special point, of which each is a branch.
class Exits {
 public:
  Exits(const WaveProblem& problem, const Departure& from, const Varied& varied, Observer& observer)
      : onset_(Onset::at(problem, from.point, varied, observer)) {
    if (!onset_) junction_.emplace(problem, from, varied, observer);
  }

  int count() const { return junction_ ? junction_->exit_count() : 1; }
  const Onset* onset() const { return onset_ ? &*onset_ : nullptr; }

  CurvePoint leave(int exit, double distance, Bounds bounds, Continuation& continuation) const {
    const Junction::Entry enter = [&](std::unique_ptr<WaveCurve> next) -> Corrector& {
      return continuation.enter(std::move(next));
    };
    return junction_ ? junction_->leave(exit, distance, bounds, enter)
                     : onset_.value().leave(distance, bounds, enter);
  }

 private:
  std::optional<Onset> onset_;
  std::optional<Junction> junction_;
};

Bounds switching_bounds(const BranchPoint& point, const BranchOptions& options) {
  const Bounds bounds{options.min.value(), options.max.value()};
  require_finite_branch(options);
  if (std::ranges::count(switchable_types, point.type) == 0)
    throw InputError(
        "only a branch point (BP), a Hopf point (HB) or a period doubling (PD) has a branch to "
        "switch to");
  if (bounds.contains(point.wave.value_of(options.parameter)) && bounds.width() > 0) return bounds;
  throw InputError(
      fmt::format("the branch point lies outside the bounds {} and {}", bounds.min, bounds.max));
}

}  // namespace

void switch_branch(const WaveProblem& given, const Departure& departure,
                   const BranchOptions& options, Observer& observer) {
  WaveProblem problem = given;
  Departure from;
  std::tie(problem, from) = set_out(given, departure);
  const Wave& start = from.point.wave;
  const Bounds bounds = switching_bounds(from.point, options);
  Recorder recorder(problem, start, options, observer);
  const Exits exits(problem, from, varied_within(options.parameter, bounds), observer);
  const int resumed_branch = options.resume ? options.resume->point.branch : 0;
  bool has_left = options.resume.has_value();

  // Returns whether the branch has closed on itself.
  const auto follow_exit = [&](int number) {
    calibrate_at(problem, from);
    const WaveProblem now = number == resumed_branch ? going_on(problem, options) : problem;
    Continuation continuation(now, options, bounds, recorder, observer);
    continuation.set_origin(start);
    if (number == resumed_branch) {
      continuation.enter(
          curve_at(now, resumed(now, start, options.resume->point.wave), options, bounds));
      return continuation.resume(*options.resume);
    }
    auto curve = curve_at(problem, start, options, bounds);
    Vector point = curve->point_of(start);
    continuation.record(continuation.enter(std::move(curve)).stored(std::move(point)),
                        departure.point, exits.onset());
    CurvePoint first = exits.leave(number - 1, options.step / 4, bounds, continuation);
    if (!bounds.contains(first.parameter())) return false;
    has_left = true;
    return continuation.run(std::move(first), PointType::regular);
  };
  for (int number = std::max(resumed_branch, 1); number <= exits.count(); ++number) {
    bool is_closed = false;
    recorder.branch([&] { is_closed = follow_exit(number); });
    if (is_closed && exits.count() == 2) return;  // the other would go round the same loop
  }
  if (!has_left && !recorder.is_cancelled())
    throw ComputationError("all branches lead out of the bounds right at the branch point",
                           "Give them room with --to");
}

void require_trackable(const Departure& from, const BranchOptions& options, Bounds solved_bounds) {
  const Wave& start = from.point.wave;
  if (std::ranges::count(trackable_types, from.point.type) == 0) {
    throw InputError(
        "only a fold (LP), a Hopf point (HB), a branch point (BP) or the onset of a sideband "
        "instability (EK) can be tracked");
  }
  if (options.parameter == from.parameter) {
    throw InputError(
        fmt::format("{} is solved for along this curve; vary a second parameter", from.parameter));
  }
  if (!solved_bounds.contains(start.value_of(from.parameter))) {
    throw InputError(fmt::format("{} starts at {}, outside its bounds", from.parameter,
                                 start.value_of(from.parameter)));
  }
}

void track(const WaveProblem& given, const Departure& departure, const BranchOptions& options,
           Bounds solved_bounds, Observer& observer) {
  WaveProblem problem = given;
  Departure from;
  std::tie(problem, from) = set_out(given, departure);
  const Wave& start = from.point.wave;
  require_variable(problem, start.state, options.parameter);
  require_trackable(from, options, solved_bounds);
  const double value = start.value_of(options.parameter);
  const Bounds bounds = bounds_of(options, value);
  Recorder recorder(problem, start, options, observer);
  recorder.branch([&] {
    const BranchPoint& here = options.resume ? options.resume->point : from.point;
    const WaveProblem now = going_on(problem, options);
    auto curve = std::make_unique<TrackedCurve>(now, from, here,
                                                varied_within(options.parameter, bounds), observer);
    const Index solved = curve->solved_entry();
    Continuation continuation(
        now, options, bounds, recorder, observer,
        {{solved, solved_bounds.min, PointType::end}, {solved, solved_bounds.max, PointType::end}});
    continue_from(here.wave, nullptr, std::move(curve), continuation, options);
  });
}

}  // namespace shiftback

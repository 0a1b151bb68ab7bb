#include <shiftback/branch/follow.hpp>

#include <shiftback/branch/continuation.hpp>
#include <shiftback/branch/null_vectors.hpp>
#include <shiftback/branch/tracked_curve.hpp>
#include <shiftback/kind/neutral_modes.hpp>
#include <shiftback/neutral/invariances.hpp>

#include <fmt/format.h>

namespace shiftback {
namespace {

/// The first point of the other branch through a branch point, at a signed distance from it.
CurvePoint leave(Corrector& corrector, const Solution& origin, ConstSpan neighbour,
                 double distance) {
  CurvePoint centre = corrector.with_direction(origin, difference(origin.point, neighbour));
  centre.tangent = null_vectors(corrector.linear_solver(), centre, 1).front();
  for (int attempt = 0;; ++attempt, distance /= 4) {
    Vector guess = centre.point;
    add_scaled(guess, distance, centre.tangent);
    Vector outward = centre.normal();
    scale(outward, std::copysign(1.0, distance));
    try {
      return corrector.with_tangent(corrector.in_plane(guess, outward), outward);
    } catch (const ComputationError&) {
      if (attempt == 4) throw;
      corrector.centre_on(origin);
    }
  }
}

std::unique_ptr<WaveCurve> curve_at(const WaveProblem& problem, const Wave& here,
                                    const BranchOptions& options, Bounds bounds) {
  return std::make_unique<WaveCurve>(problem, here,
                                     std::vector{varied_within(options.parameter, bounds)});
}

/// A later wave of the branch through `start`, with the values that this gives its totals.
Wave resumed(const WaveProblem& problem, const Wave& start, const Wave& later) {
  Wave wave = with_neutral_modes(problem, later);
  for (NeutralMode& mode : wave.neutral_modes.value()) {
    if (!mode.means.empty()) mode.means = field_means(problem.layout(), start.state);
  }
  return wave;
}

/// Follows a curve from `start`, heading for `options.to`, or from the checkpoint.
void continue_from(const Wave& start, std::unique_ptr<WaveCurve> curve, Continuation& continuation,
                   const BranchOptions& options) {
  Vector point = curve->point_of(start);
  Corrector& corrector = continuation.enter(std::move(curve));
  if (options.resume) {
    continuation.resume(*options.resume);
    return;
  }
  const double change = options.to - point.back();
  continuation.run(corrector.heading_for(corrector.at_parameter(std::move(point)), change),
                   PointType::end);
}

}  // namespace

void follow(const WaveProblem& problem, const Wave& start, const BranchOptions& options,
            Observer& observer) {
  WaveProblem at_start = problem;
  at_start.parameters = start.parameters;
  at_start.calibrate(start.parameters, start.state);
  require_variable(at_start, start.state, options.parameter);
  const double value = start.value_of(options.parameter);
  const Bounds bounds = bounds_of(options, value);
  Recorder recorder(at_start, start, options, observer);
  recorder.branch([&] {
    Continuation continuation(at_start, options, bounds, recorder, observer);
    const Wave here = options.resume ? resumed(at_start, start, options.resume->point.wave) : start;
    continue_from(here, curve_at(at_start, here, options, bounds), continuation, options);
  });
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

void switch_branch(const WaveProblem& problem, const Departure& from, const BranchOptions& options,
                   Observer& observer) {
  const Wave& start = from.point.wave;
  const Bounds bounds{options.min.value(), options.max.value()};
  require_finite_branch(options);
  if (from.point.type != PointType::branch)
    throw InputError("only a branch point (BP) has a branch to switch to");
  if (!bounds.contains(start.value_of(options.parameter)) || !(bounds.width() > 0)) {
    throw InputError(
        fmt::format("the branch point lies outside the bounds {} and {}", bounds.min, bounds.max));
  }
  problem.calibrate(start.parameters, start.state);
  Recorder recorder(problem, start, options, observer);
  bool is_closed = false;
  for (const double direction : {1, -1}) {
    if (is_closed) return;  // the other direction would go round the same loop
    const int number = direction > 0 ? 1 : 2;
    if (options.resume && options.resume->point.branch > number) continue;
    recorder.branch([&] {
      problem.calibrate(start.parameters, start.state);
      Continuation continuation(problem, options, bounds, recorder, observer);
      if (options.resume && options.resume->point.branch == number) {
        continuation.enter(curve_at(problem, options.resume->point.wave, options, bounds));
        is_closed = continuation.resume(*options.resume);
        return;
      }
      auto curve = curve_at(problem, start, options, bounds);
      const Vector neighbour = curve->point_of(from.neighbour);
      const Vector point = curve->point_of(start);
      Corrector& corrector = continuation.enter(std::move(curve));
      const Solution origin = corrector.stored(point);
      continuation.record(origin, PointType::branch);
      CurvePoint first = leave(corrector, origin, neighbour, direction * options.step / 4);
      if (bounds.contains(first.parameter()))
        is_closed = continuation.run(std::move(first), PointType::regular);
    });
  }
}

void require_trackable(const Departure& from, const BranchOptions& options, Bounds solved_bounds) {
  const Wave& start = from.point.wave;
  if (from.point.type != PointType::fold && from.point.type != PointType::hopf) {
    throw InputError("only a fold (LP) or a Hopf point (HB) can be tracked");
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

void track(const WaveProblem& problem, const Departure& from, const BranchOptions& options,
           Bounds solved_bounds, Observer& observer) {
  const Wave& start = from.point.wave;
  problem.calibrate(start.parameters, start.state);
  require_variable(problem, start.state, options.parameter);
  require_trackable(from, options, solved_bounds);
  const double value = start.value_of(options.parameter);
  const Bounds bounds = bounds_of(options, value);
  Recorder recorder(problem, start, options, observer);
  recorder.branch([&] {
    const BranchPoint& here = options.resume ? options.resume->point : from.point;
    auto curve = std::make_unique<TrackedCurve>(problem, from, here,
                                                varied_within(options.parameter, bounds), observer);
    const Index solved = curve->solved_entry();
    Continuation continuation(
        problem, options, bounds, recorder, observer,
        {{solved, solved_bounds.min, PointType::end}, {solved, solved_bounds.max, PointType::end}});
    continue_from(here.wave, std::move(curve), continuation, options);
  });
}

}  // namespace shiftback

#include <shiftback/branch/counterpart.hpp>

#include <shiftback/problem/scales.hpp>

#include <cmath>

namespace shiftback {
namespace {

/// With less of the parameter in its tangent, a point may lie beyond the fold of another mesh.
constexpr double heading_clear_of_folds = 0.5;

WaveProblem problem_after(const WaveProblem& problem, const Wave& wave, const Move& move) {
  WaveProblem other = problem.on(move.mesh);
  other.parameters = wave.parameters;
  return other;
}

}  // namespace

Counterpart::Counterpart(const WaveCurve& curve, const CurvePoint& place, const BranchPoint& point,
                         const Move& move, const std::optional<StabilityOptions>& stability,
                         Observer& observer)
    : problem_(problem_after(curve.problem(), point.wave, move)),
      moved_{.type = point.type,
             .wave = moved_wave(curve.problem(), problem_, point.wave, move.offset),
             .frequency = point.frequency},
      curve_(curve.on(problem_, moved_)),
      corrector_(*curve_, observer),
      analysis_(problem_, observer),
      detector_(*curve_, corrector_, analysis_, stability) {
  Vector start = curve_->point_of(moved_.wave);
  const Index size = curve.problem().layout().size();
  Vector tangent =
      moved_state(curve.problem(), problem_, ConstSpan(place.tangent).first(size), move.offset);
  // Where two closures overlap, this curve may have the other, with another count of unknowns.
  const Index extras = std::ssize(start) - std::ssize(tangent);
  const Index shared = extras == std::ssize(place.tangent) - size ? extras : 1;
  tangent.resize(start.size());
  std::copy_backward(place.tangent.end() - shared, place.tangent.end(), tangent.end());
  auto evaluation = curve_->evaluate(start);
  guess_ = corrector_.with_direction({std::move(start), std::move(evaluation)}, tangent);
}

/// In the plane at that distance along the tangent.
Solution Counterpart::across(double distance) {
  Vector point = guess_.point;
  add_scaled(point, distance, guess_.tangent);
  return corrector_.in_plane(point, guess_.normal());
}

AnalysedPoint Counterpart::same_point() {
  Solution solution = std::abs(guess_.heading()) > heading_clear_of_folds
                          ? corrector_.at_parameter(guess_.point)
                          : across(0);
  return detector_.analysed(
      corrector_.sharpened(corrector_.with_tangent(std::move(solution), guess_.normal())));
}

}  // namespace shiftback

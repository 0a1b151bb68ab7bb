#include <shiftback/branch/counterpart.hpp>

#include <shiftback/algebra/zero.hpp>
#include <shiftback/branch/segment.hpp>
#include <shiftback/branch/tracked_curve.hpp>
#include <shiftback/far/leading_edge.hpp>
#include <shiftback/kind/wave_kind.hpp>
#include <shiftback/stability/complex_states.hpp>
#include <shiftback/stability/critical_mode.hpp>

#include <fmt/format.h>

#include <cmath>

namespace shiftback {
namespace {

/// A tail that has been lengthened may be a poor guess.
constexpr int most_newton_steps = 25;

WaveProblem problem_after(const WaveProblem& problem, const Wave& wave, const Move& move) {
  // Along a branch in the length, the mesh may have been chosen for a neighbour.
  const bool keeps_mesh = problem.wave.has_far_field() || !wave.length ||
                          std::abs(move.mesh.grid.length() / *wave.length - 1) < 1e-12;
  WaveProblem other = problem.on(keeps_mesh ? move.mesh : move.mesh.stretched_to(*wave.length));
  other.parameters = wave.parameters;
  return other;
}

BranchPoint moved_point(const WaveProblem& from, const WaveProblem& to, const BranchPoint& point,
                        double offset) {
  BranchPoint moved{.type = point.type,
                    .wave = moved_wave(from, to, point.wave, offset),
                    .frequency = point.frequency};
  // Both closures hold there, and that of a pulled front needs no good speed to start from.
  if (point.type == PointType::pushed_to_pulled) moved.wave.regime = Regime::pulled;
  return moved;
}

/// In the scales of the fields. Empty unless a simple eigenvalue crosses the axis at the point.
std::vector<Complex> critical_function(const WaveProblem& problem, const BranchPoint& point) {
  const auto frequency = critical_frequency(point);
  if (!frequency || !point.stability || point.stability->count_at(*frequency) != 1) return {};
  return CriticalMode(problem.for_wave(point.wave), point.wave, *frequency, *point.stability)
      .function;
}

std::vector<Complex> moved_function(const WaveProblem& from, const WaveProblem& to,
                                    const std::vector<Complex>& function, double offset) {
  if (function.empty()) return {};
  const auto [real, imaginary] = parts_of(function);
  const std::array parts{moved_state(from, to, real, offset),
                         moved_state(from, to, imaginary, offset)};
  std::vector<Complex> moved(parts[0].size());
  for (std::size_t i = 0; i < moved.size(); ++i) moved[i] = {parts[0][i], parts[1][i]};
  normalise(to.layout().ranks(), moved);
  return moved;
}

}  // namespace

Counterpart::Counterpart(const WaveCurve& curve, const CurvePoint& place, const BranchPoint& point,
                         const Move& move, const std::optional<StabilityOptions>& stability,
                         Observer& observer)
    : problem_(problem_after(curve.problem(), point.wave, move)),
      moved_(moved_point(curve.problem(), problem_, point, move.offset)),
      curve_(curve.on(problem_, moved_)),
      corrector_(*curve_, observer, most_newton_steps),
      analysis_(problem_, observer),
      detector_(*curve_, corrector_, analysis_, stability),
      critical_function_(moved_function(curve.problem(), problem_,
                                        critical_function(curve.problem(), point), move.offset)) {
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

Solution Counterpart::same_solution(std::optional<Index> held) {
  return held ? holding(*held) : across(0);
}

AnalysedPoint Counterpart::same_point(std::optional<Index> held) {
  return detector_.analysed(
      corrector_.sharpened(corrector_.with_tangent(same_solution(held), guess_.normal())));
}

Solution Counterpart::holding(Index entry) {
  return solution_holding(corrector_, guess_.point, std::ssize(guess_.point) - entry,
                          guess_.weights);
}

AnalysedPoint Counterpart::beside(double distance) {
  return detector_.analysed(corrector_.with_tangent(across(distance), guess_.normal()));
}

std::optional<BranchPoint> Counterpart::special_between(const AnalysedPoint& from,
                                                        const AnalysedPoint& to) {
  if (moved_.type == PointType::critical_speed) {
    const auto value = kind_of(problem_).critical_crossing(problem_, curve_->varied().back().name,
                                                           from.point.wave, to.point.wave);
    if (!value) return std::nullopt;
    guess_.point.back() = *value;
    return curve_->describe(holding(1));
  }
  if (moved_.type == PointType::pushed_to_pulled) {
    if (!have_opposite_signs(curve_->validity(from.place.point), curve_->validity(to.place.point)))
      return std::nullopt;
    const auto [place, precision] = end_of_closure(*curve_, corrector_, from.place, to.place);
    BranchPoint point = curve_->describe(place);
    point.precision =
        precision + 2 * LeadingEdge::linear_share(problem_) * std::abs(place.parameter());
    return point;
  }
  auto found = detector_.between(nullptr, from, to);
  std::erase_if(found, [&](const AnalysedPoint& other) {
    // Another mode may cross the axis nearer than the mesh has moved this one.
    constexpr double least_overlap = 0.3;
    if (other.point.type != moved_.type) return true;
    const auto function = critical_function(problem_, other.point);
    return !function.empty() && !critical_function_.empty() &&
           std::abs(product_of(problem_.layout().ranks(), function, critical_function_)) <
               least_overlap;
  });
  if (found.empty()) return std::nullopt;
  return std::ranges::min_element(found, {},
                                  [&](const AnalysedPoint& other) {
                                    return std::abs(guess_.distance_to(other.place.point));
                                  })
      ->point;
}

BranchPoint Counterpart::located(std::optional<Index> held) {
  if (held || moved_.type == PointType::regular || moved_.type == PointType::end)
    return curve_->describe(same_solution(held));
  // From about the error of a mesh on. Between narrow bounds, that may exceed the whole branch.
  for (const double distance : {0.004, 0.016, 0.05, 0.15, 0.5, 1.5}) {
    const AnalysedPoint from = beside(-distance);
    if (auto point = special_between(from, beside(distance))) return std::move(*point);
  }
  throw ComputationError(fmt::format("there is no {} near it", code_of(moved_.type)));
}

BranchPoint Counterpart::end_ahead() {
  const auto end = dynamic_cast<TrackedCurve&>(*curve_).end_ahead(
      corrector_.with_tangent(across(0), guess_.normal()), true);
  if (!end) throw ComputationError("there is no BT near it");
  return curve_->describe(*end);
}

bool have_same_signs(const AnalysedPoint& a, const AnalysedPoint& b) {
  // The factors of an invasion front change their sign with the reference of its edge too.
  const bool is_singular_between =
      !a.point.wave.critical_speed && a.determinant.sign * b.determinant.sign < 0;
  return a.place.heading() * b.place.heading() > 0 && !is_singular_between &&
         (!a.modes || !b.modes || growing_count(*a.modes) == growing_count(*b.modes));
}

std::optional<Index> held_in(const CurvePoint& place, ConstSpan curvature) {
  // Ten times the shift of the parameter between meshes, in the arclength.
  constexpr double shift = 0.05;
  const double heading = std::abs(place.heading());
  const double bend = curvature.size() == place.tangent.size()
                          ? std::abs(curvature.back()) * std::sqrt(place.weights.back())
                          : 0;
  return heading > Corrector::near_turn && heading * heading > shift * bend
             ? std::optional<Index>(1)
             : std::nullopt;
}

}  // namespace shiftback

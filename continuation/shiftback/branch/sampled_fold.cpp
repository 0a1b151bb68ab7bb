#include <shiftback/branch/sampled_fold.hpp>

namespace shiftback {
namespace {

/// The parameter over the distance along the points.
struct Parabola {
  Vector distances{0};
  double vertex = 0;
  double top = 0;
  double bend = 0;  ///< the factor of the square

  Parabola(const SampledCurve& curve, const std::deque<BranchPoint>& points, Index farthest) {
    // The parameter itself stands still at the fold, and would only fold the distance too.
    for (std::size_t k = 1; k < points.size(); ++k) {
      Vector change = difference(curve.place_of(points[k]), curve.place_of(points[k - 1]));
      change.back() = 0;
      distances.push_back(distances.back() + curve.length_of(points[k], change));
    }
    const double middle = distances[farthest];
    const double value = curve.value_of(points[farthest]);
    const double rise = (value - curve.value_of(points.front())) / middle;
    const double fall = (curve.value_of(points.back()) - value) / (distances.back() - middle);
    bend = (fall - rise) / distances.back();
    vertex = (middle - rise / bend) / 2;
    top = value - bend * std::pow(vertex - middle, 2);
  }

  /// How far it falls over half its span.
  double depth() const { return std::abs(bend) * std::pow(distances.back() / 2, 2); }
};

std::optional<BranchPoint> at_vertex(const SampledCurve& curve, const Parabola& parabola,
                                     const std::deque<BranchPoint>& points, Index after) try {
  constexpr int more_calls = 4;
  constexpr double standard_errors = 4;
  const Vector left = curve.place_of(points[after - 1]);
  const Vector right = curve.place_of(points[after]);
  const Vector& distances = parabola.distances;
  Vector guess =
      between(left, right,
              (parabola.vertex - distances[after - 1]) / (distances[after] - distances[after - 1]));
  guess.back() = parabola.top;
  Vector direction = difference(curve.place_of(points.back()), curve.place_of(points.front()));
  direction.back() = 0;

  BranchPoint fold = curve.across(points[after], guess, direction, more_calls);
  const double allowed = parabola.depth() / 2 + standard_errors * points[after].error.value_or(0);
  return std::abs(curve.value_of(fold) - parabola.top) <= allowed ? std::optional(fold)
                                                                  : std::nullopt;
} catch (const ComputationError&) {
  return std::nullopt;
}

}  // namespace

void mark_fold(const SampledCurve& curve, std::deque<BranchPoint>& points, Index farthest) {
  // Of the span, for what the branch has beyond a parabola.
  constexpr double error_of_shape = 0.05;
  const Parabola parabola(curve, points, farthest);
  const double span = parabola.distances.back();
  const Vector chord = difference(curve.place_of(points.back()), curve.place_of(points.front()));
  double share =
      std::hypot(error_of_shape, points[farthest].error.value_or(0) / parabola.depth() / 2);
  const Index after = std::clamp<Index>(
      std::ranges::upper_bound(parabola.distances, parabola.vertex) - parabola.distances.begin(), 1,
      std::ssize(points) - 1);
  auto sampled = at_vertex(curve, parabola, points, after);
  if (!sampled) share = std::hypot(share, (parabola.vertex - parabola.distances[farthest]) / span);
  BranchPoint& fold =
      sampled ? *points.insert(points.begin() + after, std::move(*sampled)) : points[farthest];
  fold.type = PointType::fold;
  fold.error = std::hypot(fold.error.value_or(0), parabola.bend * std::pow(share * span, 2));
  double& speed_error = fold.wave.sampling.value().speed_error;
  speed_error = std::hypot(speed_error, share * chord.end()[-2]);
}

}  // namespace shiftback

#include <shiftback/branch/first_point.hpp>

namespace shiftback {
namespace {

/// A stored fold is right in its parameter, but along the branch only to the root of the tolerance.
constexpr double distance_of_sides = 2e-3;

/// Of the parameter's scale, within which the start is the special point.
constexpr double same_parameter = 1e-6;

bool may_be_special(const AnalysedPoint& start) {
  constexpr double small_heading = 0.02;
  constexpr double near_axis = 1e-3;
  if (std::abs(start.place.heading()) < small_heading || start.determinant.is_tiny) return true;
  return start.modes && std::ranges::any_of(*start.modes, [&](const Mode& mode) {
           return std::abs(mode.rate.real()) < near_axis * start.point.stability->rate_scale;
         });
}

/// At a fold both halves lead the same way. This picks the one on which the state grows.
void choose_half(CurvePoint& start) {
  Vector ones = start.weights;
  for (double& entry : ones) entry = entry > 0 ? 1 / std::sqrt(entry) : 0;
  if (start.inner_product(ones, start.tangent) < 0) scale(start.tangent, -1);
}

}  // namespace

std::optional<AnalysedPoint> pass_special_start(Corrector& corrector, BifurcationDetector& detector,
                                                AnalysedPoint& start) {
  if (!may_be_special(start)) return std::nullopt;
  const auto side = [&](double distance) {
    Vector guess = start.place.point;
    add_scaled(guess, distance, start.place.tangent);
    return detector.analysed(corrector.with_tangent(corrector.beyond(start.place, std::move(guess)),
                                                    start.place.normal()));
  };
  std::optional<AnalysedPoint> beyond;
  try {
    const AnalysedPoint behind = side(-distance_of_sides);
    AnalysedPoint ahead = side(distance_of_sides);
    for (AnalysedPoint& found : detector.between(nullptr, behind, ahead)) {
      const double gap = std::abs(found.place.parameter() - start.place.parameter());
      const double precision = found.point.precision.value();
      if (gap > same_parameter / std::sqrt(start.place.weights.back()) + 3 * precision) continue;
      start.point = detector.describe(start.place, found.point.type);
      start.point.frequency = found.point.frequency;
      start.point.precision = gap + precision;
      if (found.point.type == PointType::fold) choose_half(start.place);
      beyond = start.place.distance_to(ahead.place.point) > 0 ? std::move(ahead)
                                                              : side(distance_of_sides);
      break;
    }
  } catch (const ComputationError&) {
    beyond.reset();  // the model or the branch ends just behind the start
  }
  corrector.centre_on(beyond ? beyond->place : start.place);
  return beyond;
}

}  // namespace shiftback

#include <shiftback/branch/first_point.hpp>
#include <shiftback/branch/null_vectors.hpp>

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

/// Whether the solutions fill a surface: then there is one well off the branch in any direction.
bool is_one_of_a_family(Corrector& corrector, const CurvePoint& start) try {
  constexpr double distance = 0.03;
  constexpr double multiple_of_noise = 10;
  const Vector across = soft_mode(start, nullptr).direction;
  Vector guess = start.point;
  add_scaled(guess, distance, across);
  add_scaled(guess, distance / 3, start.tangent);
  Curve& curve = corrector.curve();
  return solution_across(curve, corrector.linear_solver(), start,
                         border_against(start, across, 0, 2), std::move(guess),
                         std::min(multiple_of_noise * curve.least_tolerance(), curve.tolerance()))
      .has_value();
} catch (const ComputationError&) {
  return false;
}

CurvePoint point_beside(Corrector& corrector, const CurvePoint& start, double distance) {
  Vector guess = start.point;
  add_scaled(guess, distance, start.tangent);
  return corrector.sharpened(
      corrector.with_tangent(corrector.beyond(start, std::move(guess)), start.normal()));
}

/// Between narrow bounds a fold is sharp, and the sides must be nearer.
double smooth_distance(Corrector& corrector, const CurvePoint& start) {
  constexpr double largest_turn = 0.1;
  const CurvePoint ahead = point_beside(corrector, start, distance_of_sides);
  const double turn = start.angle_between(start.tangent, ahead.tangent);
  return turn < largest_turn ? distance_of_sides
                             : distance_of_sides * largest_turn / std::tan(std::min(turn, 1.55));
}

/// At a fold both halves lead the same way. This picks the one on which the state grows.
void choose_half(CurvePoint& start) {
  Vector ones = start.weights;
  for (double& entry : ones) entry = entry > 0 ? 1 / std::sqrt(entry) : 0;
  if (start.inner_product(ones, start.tangent) < 0) scale(start.tangent, -1);
}

ComputationError stuck_in_family() {
  return {"the solutions at its start form a family, which no conserved total or symmetry explains",
          "Remove that freedom from the model, or start from another value"};
}

}  // namespace

void StartWatch::note_step(double parameter) {
  constexpr double least_share = 1e-7;
  constexpr int most_steps = 50;
  has_left_ = has_left_ || std::abs(parameter - parameter_) > least_share * scale_;
  const bool would_end = parameter <= bounds_.min || parameter >= bounds_.max;
  if (!has_left_ && (would_end || ++steps_ >= most_steps)) throw stuck_in_family();
}

void StartWatch::note_failure(const AnalysedPoint& from) const {
  if (!has_left_ && from.determinant.is_tiny) throw stuck_in_family();
}

AnalysedPoint leave_branch_point(Corrector& corrector, BifurcationDetector& detector,
                                 AnalysedPoint& start, double step) {
  start.point = detector.describe(start.place, PointType::branch);
  return detector.analysed(point_beside(corrector, start.place, step / 4));
}

std::optional<AnalysedPoint> pass_special_start(Corrector& corrector, BifurcationDetector& detector,
                                                AnalysedPoint& start) {
  if (!may_be_special(start)) return std::nullopt;
  if (start.determinant.is_tiny && is_one_of_a_family(corrector, start.place))
    throw stuck_in_family();
  const auto side = [&](double distance) {
    return detector.analysed(point_beside(corrector, start.place, distance));
  };
  const double scale_of_parameter =
      std::max(std::abs(start.place.parameter()), 1 / std::sqrt(start.place.weights.back()));
  std::optional<AnalysedPoint> beyond;
  try {
    const double distance = smooth_distance(corrector, start.place);
    const AnalysedPoint behind = side(-distance);
    AnalysedPoint ahead = side(distance);
    for (AnalysedPoint& found : detector.between(nullptr, behind, ahead)) {
      const double gap = std::abs(found.place.parameter() - start.place.parameter());
      const double precision = found.point.precision.value();
      if (gap > same_parameter * scale_of_parameter + 3 * precision) continue;
      start.point = detector.describe(start.place, found.point.type);
      start.point.frequency = found.point.frequency;
      start.point.precision = gap + precision;
      if (found.point.type == PointType::fold) choose_half(start.place);
      beyond = start.place.distance_to(ahead.place.point) > 0 ? std::move(ahead) : side(distance);
      break;
    }
  } catch (const ComputationError&) {
    beyond.reset();  // the model or the branch ends just behind the start
  }
  corrector.centre_on(beyond ? beyond->place : start.place);
  return beyond;
}

}  // namespace shiftback

#include <shiftback/branch/codimension_two.hpp>

#include <shiftback/algebra/zero.hpp>

namespace shiftback {

/// A sign also changes at a pole, and where a pair of eigenvalues meets on the real axis.
std::optional<AnalysedPoint> CodimensionTwo::zero_of(const Test& test,
                                                     std::pair<double, double> values,
                                                     PointType type) const try {
  constexpr double share_of_rise = 1e-5;
  constexpr double share_of_smaller = 0.1;
  if (!have_opposite_signs(values.first, values.second)) return std::nullopt;
  const double noise = share_of_rise * std::abs(values.second - values.first);
  auto [place, precision] = segment_.locate(
      test, values, noise,
      type == PointType::cusp ? Segment::Tangent::solved : Segment::Tangent::interpolated);
  if (std::abs(test(place)) >
      std::max(noise, share_of_smaller * std::min(std::abs(values.first), std::abs(values.second))))
    return std::nullopt;
  BranchPoint point = describe_(place, type);
  point.precision = precision;
  return AnalysedPoint{std::move(place), std::move(point)};
} catch (const ComputationError&) {
  return std::nullopt;
}

/// There both parameters come to rest, and go back the way that they came.
std::optional<AnalysedPoint> CodimensionTwo::cusp() const {
  constexpr double share_at_rest = 0.05;
  const Complex first = curve_.heading_in_plane(segment_.from());
  const auto test = [&](const CurvePoint& place) {
    return (curve_.heading_in_plane(place) * std::conj(first)).real();
  };
  auto found = zero_of(test, {std::norm(first), test(segment_.to())}, PointType::cusp);
  const bool rests =
      found && std::abs(curve_.heading_in_plane(found->place)) <
                   share_at_rest * std::abs(first - curve_.heading_in_plane(segment_.to()));
  return rests ? found : std::nullopt;
}

std::vector<AnalysedPoint> CodimensionTwo::between(const AnalysedPoint& from,
                                                   const AnalysedPoint& to) const {
  std::vector<AnalysedPoint> found;
  if (auto point = curve_.tracked_type() == PointType::fold ? cusp() : std::nullopt)
    found.push_back(std::move(*point));
  for (const auto& first : from.indicators) {
    const PointType type = first.first;
    const auto second = to.indicators.find(type);
    if (second == to.indicators.end()) continue;
    if (type == PointType::generalised_hopf && !(from.point.criticality && to.point.criticality))
      continue;
    const bool needs_eigenvalues = type == PointType::zero_hopf || type == PointType::double_hopf;
    const auto test = [&](const CurvePoint& place) {
      BranchPoint point = needs_eigenvalues ? describe_(place, type) : curve_.describe(place);
      const auto values = curve_.indicators(place, point, type);
      if (values.empty()) throw ComputationError("the test has no value");
      return values.at(type);
    };
    if (auto point = zero_of(test, {first.second, second->second}, type))
      found.push_back(std::move(*point));
  }
  return found;
}

}  // namespace shiftback

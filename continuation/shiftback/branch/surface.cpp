#include <shiftback/branch/surface.hpp>

namespace shiftback {

void Surface::set_coordinates(std::vector<Vector> directions, const CurvePoint& metric) {
  metric.make_orthonormal(directions);
  for (Vector& direction : directions)
    std::ranges::transform(direction, metric.weights, direction.begin(), std::multiplies{});
  coordinates_ = std::move(directions);
}

std::vector<Border> Surface::borders_at(const Evaluation& waves) const {
  std::vector<Border> borders{{waves.parameter_derivative(0)}, {waves.parameter_derivative(1)}};
  if (!unfolding_.empty()) borders.push_back({unfolding_});
  const std::size_t rows = waves.residual().size();
  for (std::size_t k = 0; k < borders.size(); ++k) {
    borders[k].row = coordinates_[k];
    borders[k].row.resize(rows + borders.size());
  }
  return borders;
}

Vector Surface::response(const Evaluation& waves, Vector rows, double tolerance) {
  const std::size_t count = waves.residual().size();
  const std::vector<Border> borders = borders_at(waves);
  rows.resize(count + borders.size());
  waves.to_relative(rows);
  Vector change = solver_.solve(waves, borders, rows, tolerance);
  change.resize(count + 2);
  return change;
}

Surface::Tangent Surface::tangent(const Evaluation& waves, std::size_t coordinate,
                                  double tolerance) {
  const std::size_t rows = waves.residual().size();
  const std::vector<Border> borders = borders_at(waves);
  Vector unit(rows + borders.size());
  unit[rows + coordinate] = 1;
  Tangent found{solver_.solve(waves, borders, unit, tolerance)};
  if (!unfolding_.empty()) found.force = found.direction.back();
  found.direction.resize(rows + 2);
  return found;
}

std::vector<Vector> Surface::tangents(const Evaluation& waves, double tolerance) {
  std::vector<Vector> directions(coordinates_.size());
  for (std::size_t k = 0; k < directions.size(); ++k)
    directions[k] = tangent(waves, k, tolerance).direction;
  return directions;
}

}  // namespace shiftback

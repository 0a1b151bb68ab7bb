#include <shiftback/stability/far_field.hpp>

#include <shiftback/problem/scales.hpp>

#include <boost/math/tools/minima.hpp>

#include <numbers>

namespace shiftback {
namespace {

constexpr int points_to_search = 40;
constexpr int points_to_draw = 600;
constexpr double nowhere = -1e100;

double rightmost(const std::vector<Complex>& rates) {
  double edge = nowhere;
  for (const Complex rate : rates) edge = std::max(edge, rate.real());
  return edge;
}

/// Where a function is largest, and its value: on a grid, then between the best point's neighbours.
template <class Function>
std::pair<double, double> maximum(Function function, ConstSpan grid) {
  Vector values(grid.size());
  std::ranges::transform(grid, values.begin(), function);
  const Index best = std::ranges::max_element(values) - values.begin();
  if (best == 0 || best + 1 == std::ssize(grid)) return {grid[best], values[best]};
  std::uintmax_t evaluations = 12;
  const double unit = grid[best];  // Brent's tolerance is absolute near zero
  const auto [share, least] = boost::math::tools::brent_find_minima(
      [&](double x) { return -function(x * unit); }, grid[best - 1] / unit, grid[best + 1] / unit,
      12, evaluations);
  return -least > values[best] ? std::pair{share * unit, -least}
                               : std::pair{grid[best], values[best]};
}

}  // namespace

FarField::FarField(const WaveProblem& problem, const Parameters& parameters, ConstSpan values,
                   double speed, const FieldGroup& fields)
    : grid_(problem.layout().grid),
      field_count_(std::ssize(fields)),
      speed_(speed),
      dispersion_(problem.dispersion(parameters, values).of_fields(fields)),
      pde_(UniformPde::about(problem, parameters, values)
               .in_frame(speed)
               .in_units(problem.scales().fields)
               .of_fields(fields),
           problem.scales().width / 8, problem.scales().rate) {}

std::vector<Complex> FarField::rates(Complex nu) const {
  auto values = dispersion_.rates(nu);
  for (Complex& value : values) value += speed_ * nu;
  return values;
}

Vector FarField::wave_numbers(int count) const {
  const double lowest = 0.01 / std::min(grid_.length(), 1000 * grid_.dx);
  const double ratio = std::numbers::pi / grid_.dx / lowest;
  Vector numbers{0};
  for (int k = 0; k < count; ++k) numbers.push_back(lowest * std::pow(ratio, k / (count - 1.0)));
  return numbers;
}

double FarField::edge(double weight) const {
  const auto growth = [&](double k) { return rightmost(rates({-weight, k})); };
  return maximum(growth, wave_numbers(points_to_search)).second;
}

double FarField::best_weight() const {
  const Vector numbers = wave_numbers(points_to_search);
  // The edge is convex in the weight. The small charge keeps a weight that gains nothing at zero.
  const auto cost = [&](double weight) {
    const auto growth = [&](double k) { return rightmost(pde_.rates({-weight, k})); };
    return maximum(growth, numbers).second + pde_.charge_on_weight() * weight * weight;
  };
  const double steepest = 1 / grid_.dx;
  const auto [sites, least] = boost::math::tools::brent_find_minima(
      [&](double share) { return cost(share * steepest); }, -1.0, 1.0, 18);
  return least < cost(0) ? sites * steepest : 0;
}

double FarField::polished_weight(double weight) const {
  const double h = 0.02 * weight;
  const double middle = edge(weight);
  const double below = edge(weight - h);
  const double above = edge(weight + h);
  const double vertex = weight - h * (above - below) / (2 * (above - 2 * middle + below));
  return std::abs(vertex - weight) < std::abs(weight) / 2 && edge(vertex) < middle ? vertex
                                                                                   : weight;
}

/// Moves a point from the PDE's absolute spectrum to the stepper's, by the secant method.
Complex FarField::polished(SpatialRoots::Closing closing, double split) const {
  Complex rate = closing.rate;
  const auto mismatch = [&](Complex nu) {
    rate = nearest(rates(nu), rate);
    return rate - nearest(rates(nu + Complex(0, split)), rate);
  };
  const double size = std::abs(closing.nu) + split;
  Complex before = closing.nu + 1e-3 * size;
  Complex mismatch_before = mismatch(before);
  Complex nu = closing.nu;
  for (int step = 0; step < 12; ++step) {
    const Complex mismatch_now = mismatch(nu);
    const Complex change = mismatch_now * (nu - before) / (mismatch_now - mismatch_before);
    if (std::abs(change) <= 1e-6 * size) return rate;
    if (!(std::abs(nu - change - closing.nu) < size / 2)) break;
    before = nu;
    mismatch_before = mismatch_now;
    nu -= change;
  }
  // Only for waves nearly as short as the lattice allows, or where the relation is flat.
  return nearest(rates(closing.nu), closing.rate);
}

double FarField::absolute_edge(double enough) const {
  const auto rightmost_closing = [&](double split) {
    SpatialRoots::Closing best{nowhere, 0};
    for (const auto& closing : pde_.closings(split)) {
      if (closing.rate.real() > best.rate.real()) best = closing;
    }
    return best;
  };
  const Vector splits = wave_numbers(points_to_search);
  if (const auto branch_point = rightmost_closing(splits[1]); branch_point.rate.real() != nowhere) {
    if (const double edge = polished(branch_point, splits[1]).real(); edge >= enough) return edge;
  }
  const auto [split, edge] = maximum([&](double k) { return rightmost_closing(k).rate.real(); },
                                     ConstSpan(splits).subspan(1));
  return edge == nowhere ? nowhere : polished(rightmost_closing(split), split).real();
}

std::vector<Complex> FarField::essential_spectrum() const {
  std::vector<Complex> points;
  for (const double k : wave_numbers(3 * points_to_draw)) {
    const auto all = rates({0, k});  // the rest are the populations' own, far to the left
    points.insert(points.end(), all.begin(), all.begin() + field_count_);
  }
  std::erase_if(points, [](Complex point) { return !std::isfinite(point.real()); });
  return points;
}

std::vector<Complex> FarField::absolute_spectrum() const {
  std::vector<Complex> points;
  const Vector splits = wave_numbers(points_to_draw);
  for (const double split : ConstSpan(splits).subspan(1)) {
    // The points of the longest waves all lie on the branch points.
    const bool is_distinct = split == splits[1] || split > 30 * splits[1];
    if (!is_distinct || split * grid_.dx > 2) continue;
    for (const auto& closing : pde_.closings(split, 2 / grid_.dx))
      points.push_back(polished(closing, split));
  }
  return points;
}

double FarField::decay(Complex rate, double weight) const {
  const auto [low, high] = pde_.gap(rate);
  return std::min(-weight - low, high + weight);
}

}  // namespace shiftback

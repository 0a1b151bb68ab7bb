#include <shiftback/stability/far_field.hpp>

#include <shiftback/problem/scales.hpp>

#include <boost/math/tools/minima.hpp>

#include <numbers>
#include <set>

namespace shiftback {
namespace {

constexpr int points_to_search = 20;
constexpr double nowhere = -1e100;

/// With more fields, the absolute spectrum is sought from seeds, and fewer points are drawn.
constexpr Index most_fields_of_small = 4;

/// Of the typical rate: for an edge, and for the choice of a weight.
constexpr double tolerance_of_edge = 1e-7;
constexpr double tolerance_of_weight = 1e-5;

/// Where a function is largest, and its value: on a grid, then around each local maximum.
template <class Function>
std::pair<double, double> maximum(Function function, ConstSpan grid) {
  Vector values(grid.size());
  std::ranges::transform(grid, values.begin(), function);
  const Index highest = std::ranges::max_element(values) - values.begin();
  std::pair best{grid[highest], values[highest]};
  for (std::size_t k = 1; k + 1 < grid.size(); ++k) {
    if (values[k] <= values[k - 1] || values[k] < values[k + 1]) continue;
    std::uintmax_t evaluations = 12;
    const double unit = grid[k];  // Brent's tolerance is absolute near zero
    const auto [share, least] = boost::math::tools::brent_find_minima(
        [&](double x) { return -function(x * unit); }, grid[k - 1] / unit, grid[k + 1] / unit, 12,
        evaluations);
    if (-least > best.second) best = {share * unit, -least};
  }
  return best;
}

}  // namespace

FarField::FarField(const WaveProblem& problem, const Parameters& parameters, ConstSpan values,
                   double speed, Observer& observer)
    : grid_(problem.layout().grid),
      fields_(problem.layout().field_count()),
      speed_(speed),
      typical_rate_(problem.scales().rate),
      dispersion_(problem.dispersion(parameters, values)),
      pde_(UniformPde::about(problem, parameters, values)
               .in_frame(speed)
               .in_units(problem.scales().fields),
           problem.scales().width / 8, problem.scales().rate),
      observer_(&observer) {
  std::iota(fields_.begin(), fields_.end(), 0);
}

FarField FarField::of_fields(const FieldGroup& fields) const {
  if (fields == fields_) return *this;
  FarField part = *this;
  std::vector<Index> places;
  for (const Index f : fields) places.push_back(std::ranges::find(fields_, f) - fields_.begin());
  part.fields_ = fields;
  part.edges_.clear();
  part.dispersion_ = dispersion_.of_fields(fields);
  part.pde_ = pde_.of_fields(places);
  return part;
}

std::vector<FarField> FarField::blocks() const {
  std::vector<FarField> parts;
  for (const Dispersion& block : dispersion_.irreducible_blocks()) {
    const std::set<Index> fields(block.field_of.begin(), block.field_of.end());
    parts.push_back(of_fields({fields.begin(), fields.end()}));
  }
  return parts;
}

bool FarField::is_large() const { return std::ssize(fields_) > most_fields_of_small; }

int FarField::points_to_draw() const {
  const double share = static_cast<double>(most_fields_of_small) / std::ssize(fields_);
  return static_cast<int>(600 * std::clamp(share * share, 0.05, 1.0));
}

std::vector<Complex> FarField::rates(Complex nu) const {
  if (is_large()) observer_->heartbeat();
  auto values = dispersion_.rates(nu);
  values.resize(fields_.size());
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
  if (const auto known = edges_.find(weight); known != edges_.end()) return known->second;
  const double rounding = 1e-14 / dispersion_.time;
  return edges_[weight] =
             highest_growth(
                 [&](double k) {
                   return rates({-weight, k});
                 },
                 wave_numbers(points_to_search), tolerance_of_edge * typical_rate_ + rounding)
                 .growth;
}

Summit FarField::summit_of_pde(double weight) const {
  if (is_large()) observer_->heartbeat();
  return highest_growth(
      [&](double k) {
        return pde_.rates({-weight, k});
      },
      wave_numbers(points_to_search / 2), tolerance_of_weight * typical_rate_);
}

double FarField::best_weight(std::span<const FarField> fields) {
  double charge = HUGE_VAL;
  for (const FarField& field : fields) charge = std::min(charge, field.pde_.charge_on_weight());
  // The edge is convex in the weight. The small charge keeps a weight that gains nothing at zero.
  const auto cost = [&](double weight) {
    double edge = -HUGE_VAL;
    for (const FarField& field : fields) edge = std::max(edge, field.summit_of_pde(weight).growth);
    return edge + charge * weight * weight;
  };
  // In a steeper one the lattice no longer resembles its PDE, and the preconditioner fails.
  const double steepest = 0.5 / fields.front().grid_.dx;
  const auto [share, least] = boost::math::tools::brent_find_minima(
      [&](double factor) { return cost(factor * steepest); }, -1.0, 1.0, 18);
  return least < cost(0) ? share * steepest : 0;
}

/// For many fields, the seeds are the rightmost points of the essential spectrum in the best
/// weight, which comes closest to the absolute one.
FarField::Closings FarField::closings(double largest) const {
  if (!is_large()) return [=, this](double split) { return pde_.closings(split, largest); };
  const double weight = best_weight();
  return [=, this, summit = summit_of_pde(weight).wave_number](double split) {
    constexpr int seeds_per_wave_number = 2;
    std::vector<SpatialRoots::Closing> found;
    for (const double wave_number : std::set{split / 2, std::max(summit, split / 2)}) {
      observer_->heartbeat();
      auto seeds = pde_.rates({-weight, wave_number});
      std::ranges::sort(seeds, std::greater{}, [](Complex rate) { return rate.real(); });
      for (const Complex seed : std::span(seeds).first(seeds_per_wave_number)) {
        const auto closing = pde_.closing_near(seed, split);
        if (closing && std::abs(closing->nu) < largest) found.push_back(*closing);
      }
    }
    return found;
  };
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

bool FarField::has_branch_point_at(double weight) const {
  constexpr double share = 0.01;
  const auto growth = [&](double factor) { return rates(-factor * weight).front().real(); };
  const double bend = growth(1 + share) + growth(1 - share) - 2 * growth(1);
  return std::abs(growth(1 + share) - growth(1 - share)) < bend && edge(weight) - growth(1) < bend;
}

double FarField::absolute_edge(double enough) const {
  const Closings closings_at = closings();
  const auto rightmost_closing = [&](double split) {
    SpatialRoots::Closing best{nowhere, 0};
    for (const auto& closing : closings_at(split)) {
      if (closing.rate.real() > best.rate.real()) best = closing;
    }
    return best;
  };
  const Vector splits = wave_numbers(2 * points_to_search);
  if (const auto branch_point = rightmost_closing(splits[1]); branch_point.rate.real() != nowhere) {
    if (const double edge = polished(branch_point, splits[1]).real(); edge >= enough) return edge;
  }
  const auto [split, edge] = maximum([&](double k) { return rightmost_closing(k).rate.real(); },
                                     ConstSpan(splits).subspan(1));
  return edge == nowhere ? nowhere : polished(rightmost_closing(split), split).real();
}

std::vector<Complex> FarField::essential_spectrum() const {
  std::vector<Complex> points;
  for (const double k : wave_numbers(3 * points_to_draw())) {
    std::ranges::copy(rates({0, k}), std::back_inserter(points));
  }
  std::erase_if(points, [](Complex point) { return !std::isfinite(point.real()); });
  return points;
}

std::vector<Complex> FarField::absolute_spectrum() const {
  std::vector<Complex> points;
  const Vector splits = wave_numbers(points_to_draw());
  const Closings closings_at = closings(2 / grid_.dx);
  for (const double split : ConstSpan(splits).subspan(1)) {
    // The points of the longest waves all lie on the branch points.
    const bool is_distinct = split == splits[1] || split > 30 * splits[1];
    if (!is_distinct || split * grid_.dx > 2) continue;
    for (const auto& closing : closings_at(split)) points.push_back(polished(closing, split));
  }
  return points;
}

double FarField::decay(Complex rate, double weight) const {
  const auto [low, high] = pde_.gap(rate);
  return std::min(-weight - low, high + weight);
}

}  // namespace shiftback

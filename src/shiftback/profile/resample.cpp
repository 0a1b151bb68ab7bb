#include <shiftback/profile/resample.hpp>

#include <shiftback/result/measures.hpp>

#include <array>

namespace shiftback {
namespace {

/// Fritsch and Butland's, which keeps a monotone profile so.
double slope_at(const Samples& samples, Index k) {
  const auto& [x, values] = samples;
  const auto chord = [&x = x, &values = values](Index i) {
    return (values[i + 1] - values[i]) / (x[i + 1] - x[i]);
  };
  if (k == 0 || k + 1 == std::ssize(x)) return chord(k == 0 ? 0 : k - 1);
  if (!(chord(k - 1) * chord(k) > 0)) return 0;
  const double share = (1 + (x[k + 1] - x[k]) / (x[k + 1] - x[k - 1])) / 3;
  return 1 / (share / chord(k - 1) + (1 - share) / chord(k));
}

double interpolate(const Samples& samples, double at) {
  const auto& [x, values] = samples;
  const Index k = std::lower_bound(x.begin() + 1, x.end() - 1, at) - x.begin() - 1;
  const double width = x[k + 1] - x[k];
  const double t = (at - x[k]) / width;
  // Within rounding of a sample, a stored profile comes back exactly.
  if (t < 1e-9 || t > 1 - 1e-9) return values[t < 0.5 ? k : k + 1];
  return std::lerp(values[k], values[k + 1], t * t * (3 - 2 * t)) +
         width * t * (1 - t) * ((1 - t) * slope_at(samples, k) - t * slope_at(samples, k + 1));
}

/// limit + (value at the end - limit) exp(-rate distance), fitted a little inside, clear of a wall.
class DecayingTail {
 public:
  DecayingTail(const Samples& samples, double end, double other_end, std::optional<double> limit)
      : end_(end), value_(interpolate(samples, end)), limit_(value_) {
    const double spacing = (other_end - end) / 20;
    const auto inside = [&](int count) { return interpolate(samples, end + count * spacing); };
    const double ratio = (inside(1) - inside(2)) / (inside(2) - inside(3));
    if (!(ratio > 0 && ratio < 0.95)) return;
    rate_ = -std::log(ratio) / std::abs(spacing);
    limit_ = limit.value_or(inside(1) + (inside(1) - inside(2)) * ratio / (1 - ratio));
    const auto [min, max] = std::ranges::minmax(samples.values);
    if (std::abs(limit_ - value_) > 0.2 * (max - min)) limit_ = value_;
  }

  double operator()(double at) const {
    return limit_ + (value_ - limit_) * std::exp(-rate_ * std::abs(at - end_));
  }

 private:
  double end_;
  double value_;
  double limit_;
  double rate_ = 0;
};

/// By the polynomial through the eight nearest values, at a position that is counted in sites.
double polynomial_at(ConstSpan values, double position) {
  constexpr Index count = 8;
  constexpr std::array<double, count> weights{1, -7, 21, -35, 35, -21, 7, -1};
  if (const Index site = std::lround(position); std::abs(position - site) < 1e-9)
    return values[site];
  const Index first = std::clamp<Index>(static_cast<Index>(position) - count / 2 + 1, 0,
                                        std::ssize(values) - count);
  double sum = 0;
  double total = 0;
  for (Index k = 0; k < count; ++k) {
    const double weight = weights[k] / (position - (first + k));
    sum += weight * (values[first + k] - values[first]);
    total += weight;
  }
  return values[first] + sum / total;
}

}  // namespace

Vector resample(const Samples& samples, const Grid& grid, std::optional<double> ahead) {
  const double first = samples.x.front();
  const double last = samples.x.back();
  const DecayingTail left(samples, first, last, std::nullopt);
  const DecayingTail right(samples, last, first, ahead);
  const double rounding = 1e-9 * grid.dx;
  Vector profile(grid.sites);
  for (Index i = 0; i < grid.sites; ++i) {
    const double at = grid.x(i);
    profile[i] = at < first - rounding  ? left(at)
                 : at > last + rounding ? right(at)
                                        : interpolate(samples, at);
  }
  return profile;
}

Vector shifted_profile(ConstSpan values, const Grid& from, const Grid& to, double offset,
                       std::optional<double> ahead) {
  Samples samples{Vector(from.sites), {values.begin(), values.end()}};
  for (Index i = 0; i < from.sites; ++i) samples.x[i] = from.x(i);
  const DecayingTail left(samples, samples.x.front(), samples.x.back(), std::nullopt);
  const DecayingTail right(samples, samples.x.back(), samples.x.front(), ahead);
  Vector profile(to.sites);
  for (Index i = 0; i < to.sites; ++i) {
    const double at = to.x(i) - offset;
    profile[i] = at <= 0               ? left(at)
                 : at >= from.length() ? right(at)
                                       : polynomial_at(values, at / from.dx - 0.5);
  }
  return profile;
}

Vector periodic_profile(ConstSpan values, Index sites) {
  constexpr Index margin = 8;
  const Index count = std::ssize(values);
  Vector extended(count + 2 * margin);
  for (Index i = 0; i < std::ssize(extended); ++i)
    extended[i] = values[wrapped(i - margin, count).first];
  Vector profile(sites);
  for (Index i = 0; i < sites; ++i)
    profile[i] = polynomial_at(extended, margin + (i + 0.5) * count / sites - 0.5);
  return profile;
}

Vector regrid(const Layout& layout, ConstSpan state, const Grid& grid,
              const std::optional<PartialState>& ahead) {
  const Grid& old = layout.grid;
  const double stretch = grid.length() / old.length();
  const auto steepness = [](const Measures& field) {
    return field.range() > 1e-9 * std::max(-field.min, field.max) ? field.slope / field.range() : 0;
  };
  const double front = old.x(std::ranges::max(measure(layout, state), {}, steepness).steepest_site);
  const double offset = std::round(front * (stretch - 1) / grid.dx) * grid.dx;
  Samples samples{.x = Vector(old.sites)};
  for (Index i = 0; i < old.sites; ++i)
    samples.x[i] = ahead ? old.x(i) + offset : old.x(i) * stretch;
  Vector result;
  for (Index f = 0; f < layout.field_count(); ++f) {
    const ConstSpan field = layout.field(state, f);
    samples.values.assign(field.begin(), field.end());
    std::ranges::copy(resample(samples, grid, ahead ? (*ahead)[f] : std::nullopt),
                      std::back_inserter(result));
  }
  return result;
}

}  // namespace shiftback

#include <shiftback/coarse/probing.hpp>

#include <array>

namespace shiftback {
namespace {

/// The weights of the left neighbour, the site and the right neighbour, in what one field does to
/// the rate of another.
using Weights = std::array<double, 3>;

/// Weights for every site and pair of fields.
class LocalRates {
 public:
  explicit LocalRates(const Layout& layout)
      : fields_(layout.field_count()), weights_(layout.size() * fields_) {}
  Weights& operator()(Index site, Index to, Index from) {
    return weights_[(site * fields_ + to) * fields_ + from];
  }

 private:
  Index fields_;
  std::vector<Weights> weights_;
};

/// Fits (step - 1) / duration with waves of `angle` per site.
LocalRates fit(const Layout& layout, double duration, const LinearMap& step, double angle) {
  const Index sites = layout.grid.sites;
  LocalRates rates(layout);
  for (Index from = 0; from < layout.field_count(); ++from) {
    const auto response = [&](auto shape) {
      Vector probe(layout.size());
      for (Index i = 0; i < sites; ++i) probe[from * sites + i] = shape(angle * i);
      Vector image(layout.size());
      step(probe, image);
      add_scaled(image, -1, probe);
      scale(image, 1 / duration);
      return image;
    };
    const Vector level = response([](double) { return 1.0; });
    const Vector cosine = response([](double phase) { return std::cos(phase); });
    const Vector sine = response([](double phase) { return std::sin(phase); });
    for (Index k = 0; k < layout.size(); ++k) {
      const Complex symbol = Complex(cosine[k], sine[k]) * std::polar(1.0, -angle * (k % sites));
      const double even = (symbol.real() - level[k]) / (2 * (std::cos(angle) - 1));
      const double odd = symbol.imag() / (2 * std::sin(angle));
      rates(k % sites, k / sites, from) = {even - odd, level[k] - 2 * even, even + odd};
    }
  }
  return rates;
}

/// The largest diffusion, in sites squared per step, in the middle of the domain.
double spread_of(const Layout& layout, double duration, LocalRates& rates) {
  double spread = 0;
  for (Index f = 0; f < layout.field_count(); ++f) {
    const Weights& weights = rates(layout.grid.sites / 2, f, f);
    spread = std::max(spread, duration * (weights[0] + weights[2]) / 2);
  }
  return spread;
}

/// The rate J from B = (exp(t J) - 1) / t, to second order: B - t B B / 2. The square has five
/// points, which are folded into three with the same first three moments.
Weights logarithm(LocalRates& rates, Index fields, double duration, Index site, Index to,
                  Index from) {
  Weights result = rates(site, to, from);
  for (Index via = 0; via < fields; ++via) {
    for (Index first = -1; first <= 1; ++first) {
      for (Index second = -1; second <= 1; ++second) {
        const double weight = -duration / 2 * rates(site, to, via)[first + 1] *
                              rates(site + first, via, from)[second + 1];
        const auto distance = static_cast<double>(first + second);
        result[0] += weight * distance * (distance - 1) / 2;
        result[1] += weight * (1 - distance * distance);
        result[2] += weight * distance * (distance + 1) / 2;
      }
    }
  }
  return result;
}

}  // namespace

BandMatrix probed_jacobian(const Layout& layout, double duration, const LinearMap& step) {
  const Grid& grid = layout.grid;
  const Index fields = layout.field_count();
  double angle = 0.1;
  LocalRates rates = fit(layout, duration, step, angle);
  while (spread_of(layout, duration, rates) * angle * angle > 0.2 && angle * grid.sites > 1) {
    angle /= 4;
    rates = fit(layout, duration, step, angle);
  }

  // Near a wall the waves are bent, so those sites take the rates of the first that is clear of it.
  const Index layer =
      std::min(grid.sites / 4, 3 + std::lround(6 * std::sqrt(spread_of(layout, duration, rates))));
  BandMatrix jacobian(layout.size(), 2 * fields - 1, 2 * fields - 1);
  for (Index i = 0; i < grid.sites; ++i) {
    const Index clear = std::clamp(i, layer, grid.sites - 1 - layer);
    for (Index pair = 0; pair < fields * fields; ++pair) {
      const Weights weights =
          logarithm(rates, fields, duration, clear, pair / fields, pair % fields);
      for (Index side = -1; side <= 1; ++side) {
        jacobian(layout.interleaved(pair / fields, i),
                 layout.interleaved(pair % fields, grid.mirrored(i + side))) += weights[side + 1];
      }
    }
  }
  return jacobian;
}

}  // namespace shiftback

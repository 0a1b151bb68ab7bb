#include <shiftback/coarse/impulse_response.hpp>

namespace shiftback {
namespace {

/// A weight erfc(distance / 3) / 2 falls from 1 to 0 within twice this, but for 1e-12, and lets
/// 1e-10 of a zigzag through.
constexpr Index half_of_fading = 15;

/// Differences of a stepper that only rounds have less.
constexpr double least_error_of_noisy = 1e-9;

/// Convolves so often with (1, middle, last), and drops the values that this has no neighbours for.
Vector filtered(ConstSpan values, double middle, double last, int times) {
  Vector result(values.begin(), values.end());
  for (; times > 0 && result.size() > 2; --times) {
    for (std::size_t k = 0; k + 2 < result.size(); ++k)
      result[k] = (result[k] + middle * result[k + 1] + last * result[k + 2]) /
                  (1 + std::abs(middle) + std::abs(last));
    result.resize(result.size() - 2);
  }
  return result;
}

/// How far from the middle the values exceed a level.
Index extent_above(ConstSpan values, double level) {
  Index extent = 0;
  for (Index k = 0; k < std::ssize(values); ++k) {
    if (std::abs(values[k]) > level)
      extent = std::max(extent, std::abs(k - std::ssize(values) / 2));
  }
  return extent;
}

/// An integrator that adapts its steps takes others for an impulse, and so errs alike at all sites.
void remove_floor(Vector& weights) {
  constexpr double highest = 1e-5;
  constexpr double most_variation = 0.05;
  const double floor = weights.front();
  const auto is_on_floor = [=](double weight) {
    return std::abs(weight - floor) <= most_variation * std::abs(floor);
  };
  if (std::abs(floor) > highest ||
      2 * std::ranges::count_if(weights, is_on_floor) < std::ssize(weights))
    return;
  for (double& weight : weights) weight = is_on_floor(weight) ? 0 : weight - floor;
}

/// What one variable does to another, from -middle to middle.
struct Response {
  Index to;
  Index from;
  Vector weights;
  double level = 0;  ///< up to which those are errors
};

/// Sets the errors in a response to zero. Those of a noisy stepper are mostly far below their
/// bound, so a tail is kept for as long as it goes on falling.
void drop_errors(Response& response, bool keeps_tails) {
  constexpr double largest_ratio = 0.9;
  Vector& weights = response.weights;
  const Index middle = std::ssize(weights) / 2;
  if (std::abs(weights[middle]) <= response.level) weights[middle] = 0;
  for (const Index way : {-1, 1}) {
    for (Index k = middle + way; k >= 0 && k < std::ssize(weights); k += way) {
      const double ratio = weights[k] / weights[k - way];
      const bool is_tail = keeps_tails && ratio > 0 && ratio < largest_ratio;
      if (std::abs(weights[k]) <= response.level && !is_tail) weights[k] = 0;
    }
  }
}

/// The reach of responses that end in a zigzag, with room to fade that out; none for any others.
std::optional<Index> reach_of_ringing(const std::vector<Response>& responses, Index reach) {
  constexpr int smoothings = 12;
  Index smooth_reach = 0;
  for (const auto& [to, from, weights, level] : responses)
    smooth_reach = std::max(smooth_reach, extent_above(filtered(weights, 2, 1, smoothings), level));
  const Index faded = std::max(smooth_reach, half_of_fading) + half_of_fading;
  return reach > smooth_reach + smoothings + 1 ? std::optional(faded) : std::nullopt;
}

/// Of each variable to each, in their units.
std::vector<Response> responses_of(const LinearMap& step, ConstSpan units, Index sites) {
  constexpr Index farthest = 2000;
  const Index order = std::ssize(units);
  const Index centre = (sites - 1) / 2;
  const Index middle = std::min(centre, farthest);
  std::vector<Response> responses;
  Vector image(order * sites);
  for (Index j = 0; j < order; ++j) {
    Vector impulse(image.size());
    impulse[j * sites + centre] = units[j];
    step(impulse, image);
    for (Index i = 0; i < order; ++i) {
      Response& response = responses.emplace_back(Response{i, j});
      for (Index k = -middle; k <= middle; ++k)
        response.weights.push_back(image[i * sites + centre - k] / units[i]);
    }
  }
  return responses;
}

/// Removes the floor of each, and returns the error that is left at all sites, as a transform
/// spreads its rounding.
double error_everywhere(std::vector<Response>& responses) {
  constexpr double largest_over_typical = 6;
  double error = 0;
  for (Response& response : responses) {
    remove_floor(response.weights);
    if (std::ssize(response.weights) > 4 * half_of_fading + 1)
      error = std::max(error, largest_over_typical * white_noise(response.weights));
  }
  return error;
}

/// A kernel that simply ends does so far above the error.
bool goes_on(const Dispersion& found, Index middle) {
  constexpr double least_drop_at_end = 1e3;
  const double last = std::max(max_norm(found.couplings.front().entries()),
                               max_norm(found.couplings.back().entries()));
  return found.reach() == middle || last < least_drop_at_end * found.error;
}

}  // namespace

double fading(Index distance, Index reach) {
  return std::erfc((std::abs(distance) - (reach - half_of_fading)) / 3.0) / 2;
}

double white_noise(ConstSpan values) {
  constexpr int times = 6;
  constexpr double median_of_unit_noise = 0.32;  // after that filter
  Vector band = filtered(values, 0, -1, times);
  for (double& value : band) value = std::abs(value);
  const auto median = band.begin() + std::ssize(band) / 2;
  std::ranges::nth_element(band, median);
  return *median / median_of_unit_noise;
}

Dispersion impulse_response(const LinearMap& step, std::vector<Index> field_of, Grid grid,
                            double time, double error, ConstSpan sizes) {
  Dispersion found{.dx = grid.dx, .time = time, .field_of = std::move(field_of)};
  // Powers of two, which add no rounding.
  for (const Index f : found.field_of)
    found.units.push_back(sizes.empty() ? 1 : std::exp2(std::logb(sizes[f])));
  std::vector<Response> responses = responses_of(step, found.units, grid.sites);
  const Index middle = std::ssize(responses.front().weights) / 2;
  const bool is_exact = error == 0;
  if (!is_exact) found.error = std::max(error, error_everywhere(responses));

  // A factor that vanishes at a state, but for rounding, must not tie two fields together.
  const double between_fields = std::max(found.error, sizes.empty() ? 0 : 1e-15);
  Index reach = 0;
  for (auto& [to, from, weights, level] : responses) {
    level = found.field_of[to] == found.field_of[from] ? found.error : between_fields;
    reach = std::max(reach, extent_above(weights, level));
  }
  const auto faded = is_exact ? std::nullopt : reach_of_ringing(responses, reach);
  found.rings = faded.has_value();
  for (Response& response : responses) {
    drop_errors(response, !faded && error > least_error_of_noisy);
    reach = std::max(reach, extent_above(response.weights, 0));
  }
  if (faded) reach = std::min(*faded, middle);

  found.couplings.assign(2 * reach + 1, DenseMatrix<double>(found.order()));
  for (const auto& [to, from, weights, level] : responses) {
    for (Index k = -reach; k <= reach; ++k)
      found.couplings[reach + k](to, from) = weights[middle + k] * (faded ? fading(k, reach) : 1);
  }
  found.is_cut_off = !is_exact && !faded && goes_on(found, middle);
  return found;
}

}  // namespace shiftback

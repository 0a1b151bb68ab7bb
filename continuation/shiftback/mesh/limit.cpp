#include <shiftback/mesh/limit.hpp>

#include <shiftback/equations/closure.hpp>
#include <shiftback/kind/profile_checks.hpp>
#include <shiftback/mesh/choice.hpp>
#include <shiftback/problem/scales.hpp>

#include <fmt/format.h>

#include <cmath>
#include <numbers>
#include <utility>

namespace shiftback {
namespace {

/// Small ratios cost least, and from these on the noise of a solve is magnified only a few times.
constexpr std::array refinements{1.0, 1.5, 2.0, 3.0, 4.0, 6.0, 8.0, 12.0, 16.0};

/// The error that the solver leaves, as a multiple of its tolerance.
constexpr double error_over_tolerance = 10;

/// The shares of the accuracy that the domain may take, and from which the order matters.
constexpr double share_of_domain = 0.125;
constexpr double share_that_matters = 0.1;

/// With this error on the first mesh, three usually reach the accuracy.
double error_allowed_on_mesh(double accuracy) { return 0.25 * std::sqrt(std::min(accuracy, 1e-3)); }

/// `limits` and `errors` are in the order of Quantities::results.
void write_limits(BranchPoint& point, const Vector& limits, const Vector& errors,
                  const std::vector<Varied>& varied) {
  Wave& wave = point.wave;
  wave.speed = limits.front();
  wave.extrapolation.value().speed_error = errors.front();
  for (std::size_t k = 0; k < varied.size(); ++k) wave.set(varied[k].name, limits[1 + k]);
  if (!varied.empty()) point.error = errors[1];
  if (wave.critical_speed) wave.critical_speed = limits[1 + varied.size()];
  const double frequency = limits[2 + varied.size()];
  if (auto& modulation = wave.modulation) {
    modulation->period_on_mesh =
        std::exchange(modulation->period, 2 * std::numbers::pi / frequency);
    modulation->period_error = modulation->period * errors[2 + varied.size()] / frequency;
  } else if (point.frequency) {
    point.frequency = frequency;
  }
}

/// Below the order 1.5, the error may be larger than its estimate.
bool is_orderly(const Estimate& estimate, double accuracy) {
  constexpr double least_order = 1.5;
  return estimate.largest_change < share_that_matters * accuracy ||
         estimate.order.value_or(2) >= least_order;
}

std::vector<Warning> doubts_about(const Estimate& estimate, double error, double accuracy) {
  std::vector<Warning> warnings;
  if (!is_orderly(estimate, accuracy)) {
    warnings.push_back(
        {"order",
         fmt::format("finer lattices converge {}, where the order 2 is expected, so the continuum "
                     "limit and its error are doubtful; the model may have a jump or a layer that "
                     "they do not resolve",
                     estimate.order > 0
                         ? fmt::format("at the order {:.2g}", estimate.order.value_or(0))
                         : "unsteadily")});
  }
  if (error > accuracy) {
    warnings.push_back(
        {"accuracy",
         fmt::format("the accuracy {:g} is not reached: the relative error is about {:.1g}",
                     accuracy, error)});
  }
  return warnings;
}

}  // namespace

void leave_on_mesh(BranchPoint& point, const std::vector<Varied>& varied) {
  Parameters values{{speed_name, point.wave.speed}};
  for (const Varied& parameter : varied) {
    if (parameter.name == speed_name) continue;
    values.names.push_back(parameter.name);
    values.values.push_back(point.wave.value_of(parameter.name));
  }
  if (auto& modulation = point.wave.modulation) modulation->period_on_mesh = modulation->period;
  point.wave.extrapolation = {.on_mesh = std::move(values)};
}

/// Along a branch, that error goes with the tails.
void ContinuumLimit::measure_domain(const WaveProblem& problem, const BranchPoint& point,
                                    const Ladder& ladder) {
  constexpr int points_per_measurement = 8;
  constexpr double most_growth_of_tail = 1.25;
  constexpr double negligible_tail = 1e-9;
  const std::array tails{tail_at(problem, point.wave, Side::left),
                         tail_at(problem, point.wave, Side::right)};
  const bool have_tails_stayed = std::ranges::equal(tails, tails_, [=](double now, double then) {
    return now <= std::max(most_growth_of_tail * then, negligible_tail);
  });
  const bool is_regular = point.type == PointType::regular;
  if (mesh_ == problem.mesh() && is_regular && have_tails_stayed &&
      ++points_since_measurement_ < points_per_measurement)
    return;
  domain_shares_ = ladder.error_of_domain();
  tails_ = tails;
  // That of a special point, which moves along the branch, says nothing of the next.
  points_since_measurement_ = is_regular ? 0 : points_per_measurement;
}

void ContinuumLimit::watch_regime(const BranchPoint& point, const Ladder& ladder, bool is_on_branch,
                                  std::vector<Warning>& warnings) {
  const auto before = std::exchange(regime_, ladder.regime());
  if (!regime_ || point.type == PointType::pushed_to_pulled) return;
  // At the transition itself, no mesh is fine enough.
  constexpr double noise = 1e-4;
  if (std::abs(regime_->on_mesh - regime_->limit) < noise) return;
  if (is_on_branch || !regime_->has_right_sign())
    errors_.lattice =
        std::max(errors_.lattice, regime_->error(before ? regime_->limit - before->limit : 0));
  if (point.type == PointType::end && !regime_->has_right_sign())
    warnings.push_back({"regime",
                        "the front is within the lattice's error of changing between pulled and "
                        "pushed, so its regime may be the other"});
}

std::vector<Warning> ContinuumLimit::extrapolate(const WaveProblem& problem, BranchPoint& point,
                                                 const Finder& find, const Options& options) {
  const double accuracy = problem.adaptation.accuracy.value();
  const double noise = error_over_tolerance * problem.solver.tolerance;
  Ladder ladder(problem, point, find, options.varied);
  const Vector& sizes = ladder.sizes().reported;
  measure_domain(problem, point, ladder);
  const double of_domain = max_norm(domain_shares_);

  std::optional<Estimate> estimate;
  for (const double factor : std::span(refinements).subspan(1, options.most_meshes - 1)) {
    const Move move = refined(problem, factor);
    if (estimate && !is_affordable(problem, move.mesh)) break;
    try {
      ladder.climb(move.mesh);
      if (ladder.levels().size() < 3) continue;
      estimate = ladder.estimate(10 * noise);
    } catch (const ComputationError&) {
      if (estimate) break;
      throw;
    }
    // With odd powers of dx, three values may agree by chance.
    if (ladder.has_breaks() && ladder.levels().size() == 3) continue;
    if (is_orderly(*estimate, accuracy) &&
        max_norm(estimate->shares) <= std::max(accuracy - of_domain, accuracy / 2))
      break;
  }

  const Estimate& best = estimate.value();
  Vector errors(sizes.size());
  for (std::size_t k = 0; k < errors.size(); ++k) {
    if (const double share = best.shares[k] + domain_shares_[k]; share > 0)
      errors[k] = share * sizes[k];
  }
  if (errors.front() > 0) errors.front() += noise * ladder.sizes().pace;
  if (!options.varied.empty())
    errors[1] += 2 * std::ranges::max(ladder.levels(), {}, &Level::precision).precision;
  const double on_mesh = relative_size(
      difference(best.limits, ladder.levels().front().quantities.results), ladder.sizes().on_mesh);
  mesh_ = problem.mesh();
  errors_ = {std::max(on_mesh, noise) / error_allowed_on_mesh(accuracy),
             of_domain / (share_of_domain * accuracy)};

  leave_on_mesh(point, options.varied);
  write_limits(point, best.limits, errors, options.varied);
  Extrapolation& extrapolation = point.wave.extrapolation.value();
  extrapolation.order = best.order;
  extrapolation.fields = ladder.limits_of_fields();
  extrapolation.finer = ladder.finer();
  auto warnings = doubts_about(best, relative_size(errors, sizes), accuracy);
  watch_regime(point, ladder, !options.varied.empty(), warnings);
  return warnings;
}

void adopt_limit(BranchPoint& point, const BranchPoint& earlier,
                 const std::vector<Varied>& varied) {
  leave_on_mesh(point, varied);
  if (!earlier.wave.extrapolation) return;
  point.wave.parameters = earlier.wave.parameters;
  point.wave.speed = earlier.wave.speed;
  point.wave.length = earlier.wave.length;
  if (point.wave.modulation && earlier.wave.modulation) {
    point.wave.modulation->period = earlier.wave.modulation->period;
    point.wave.modulation->period_error = earlier.wave.modulation->period_error;
  }
  point.wave.extrapolation.value().speed_error = earlier.wave.extrapolation->speed_error;
  point.wave.extrapolation.value().fields = earlier.wave.extrapolation->fields;
  point.error = earlier.error;
}

}  // namespace shiftback

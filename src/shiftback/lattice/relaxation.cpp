#include <shiftback/lattice/relaxation.hpp>

#include <fmt/format.h>

namespace shiftback {
namespace {

/// The relaxation rate farthest from 1, whose error dies out last.
struct SlowestRate {
  double omega = 1;
  Index field = 0;

  double decay() const { return std::abs(1 - omega); }
};

SlowestRate slowest_rate(const Model& model, const std::vector<Parameters>& range) {
  SlowestRate slowest;
  for (const Parameters& parameters : range) {
    const Vector rates = relaxation_rates(model, parameters);
    for (Index f = 0; f < std::ssize(rates); ++f) {
      if (std::abs(1 - rates[f]) > slowest.decay()) slowest = {rates[f], f};
    }
  }
  return slowest;
}

}  // namespace

Vector relaxation_rates(const Model& model, const Parameters& parameters) {
  Vector rates;
  for (const FieldEquation& field : model.fields) {
    if (!field.has_populations()) {
      rates.push_back(1);
      continue;
    }
    const double diffusion = field.diffusion.value().evaluate(parameters.values);
    if (!(diffusion > 0 && std::isfinite(diffusion))) {
      throw ComputationError(
          fmt::format("the diffusion of {} would be {:.6g}, not positive", field.name, diffusion));
    }
    rates.push_back(model.is_tuned
                        ? 1
                        : 1 / (0.5 + diffusion * model.dt /
                                         (field.sound_squared() * model.grid.dx * model.grid.dx)));
  }
  return rates;
}

CoarseSettings default_step_counts(const Model& model, const std::vector<Parameters>& range) {
  // It has nothing to forget. From 2 to 16 steps, a branch costs about the same.
  if (model.is_tuned) return {.steps = 4, .lifting_steps = 1};
  constexpr double remaining_error = 1e-4;
  constexpr double most = 500;
  const double needed = std::log(remaining_error) / std::log(slowest_rate(model, range).decay());
  const auto count = static_cast<int>(std::ceil(std::min(std::abs(needed), most)));
  // Never fewer than the paper's 15 and 10: very short coarse steps have false eigenvalues.
  return {.steps = std::max(count, 15), .lifting_steps = std::max(count, 10)};
}

std::vector<std::string> relaxation_warnings(const Model& model, const CoarseSettings& coarse,
                                             const std::vector<Parameters>& range) {
  const SlowestRate slowest = slowest_rate(model, range);
  const std::string& field = model.fields[slowest.field].name;
  std::vector<std::string> warnings;
  if (slowest.omega > 1.9) {
    warnings.push_back(fmt::format(
        "the relaxation rate omega = {:.4g} of {} is close to 2, where the populations ring; raise "
        "lattice.dt or lower lattice.dx",
        slowest.omega, field));
  } else if (slowest.omega < 0.3) {
    warnings.push_back(fmt::format(
        "the relaxation rate omega = {:.4g} of {} is close to 0, where the populations are not "
        "slaved to the field; lower lattice.dt or raise lattice.dx",
        slowest.omega, field));
  }
  const double left = std::pow(slowest.decay(), coarse.lifting_steps);
  if (coarse.lifting == Lifting::constrained_runs && left > 0.02) {
    warnings.push_back(fmt::format(
        "{} constrained runs leave {:.0f}% of the lifting error of {} (omega = {:.4g}); raise "
        "coarse.lifting_steps",
        coarse.lifting_steps, 100 * left, field, slowest.omega));
  }
  return warnings;
}

}  // namespace shiftback

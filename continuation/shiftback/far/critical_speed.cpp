#include <shiftback/far/critical_speed.hpp>

#include <fmt/format.h>
#include <shiftback/algebra/zero.hpp>
#include <shiftback/error/error.hpp>
#include <shiftback/timing/timing.hpp>

#include <boost/math/tools/minima.hpp>

namespace shiftback {
namespace {

/// A conserved field has the multiplier 1 up to rounding, and is not unstable.
constexpr double least_growth_per_step = 1e-12;

/// Whether the diffusion vanishes at this state, as in a porous medium. What differences leave of
/// it is far less than the growth.
bool is_degenerate(const Dispersion& block) {
  constexpr double least_share_of_growth = 1e-4;
  double spread = 0;
  for (Index k = -block.reach(); k <= block.reach(); ++k)
    spread += k == 0 ? 0 : max_norm(block.couplings[block.reach() + k].entries());
  return spread < least_share_of_growth * block.rates(0).front().real() * block.time;
}

/// Whether an edge exp(nu x) grows faster with ripples on it, of a length that the grid resolves.
bool has_faster_ripples(const Dispersion& block, double nu) {
  constexpr int samples = 16;
  constexpr double least_excess = 1e-3;
  const double plain = block.rates(nu).front().real();
  const double margin =
      least_excess * block.rates(0).front().real() + 30 * block.error / block.time;
  const double shortest = std::min(4 * std::abs(nu), 1 / block.dx);
  for (int k = 1; k <= samples; ++k) {
    if (block.rates({nu, shortest * k / samples}).front().real() > plain + margin) return true;
  }
  return false;
}

Spreading spreading_of(const Dispersion& block, const Layout& layout, Side side) {
  const auto invader =
      std::ranges::find_if(block.field_of, [&](Index f) { return layout.fields[f].diffuses; });
  if (invader == block.field_of.end()) {
    throw ComputationError(
        fmt::format("{} grows from the state {} without diffusing, and a front into an unstable "
                    "state is found only if its invader diffuses",
                    layout.fields[block.field_of.front()].name, key_of(side)));
  }
  if (is_degenerate(block)) return {0, steepest_decay / block.dx, 0, *invader, block, side};
  const Spreading relation{.dispersion = block, .side = side};
  const auto speed_of = [&](double kappa) { return outward(side) * relation.speed_at(kappa); };

  // The speed falls from infinity at kappa = 0, so steps from there bracket its first minimum. With
  // derivatives of higher order, which a black box may have, it soon falls again.
  const bool is_black_box = block.error > 0;
  const double ratio = is_black_box ? 1.05 : 2;
  double kappa = (is_black_box ? 1e-4 : 1e-6) / block.dx;
  while (kappa * block.dx < 2 && speed_of(ratio * kappa) < speed_of(kappa)) kappa *= ratio;
  const auto [share, speed] = boost::math::tools::brent_find_minima(
      [&](double factor) { return speed_of(factor * kappa); }, 1 / ratio, ratio, 24);
  const double decay = share * kappa;
  if (std::abs(block.rates(-outward(side) * decay).front().imag()) * block.time > 1e-9 ||
      (is_black_box && has_faster_ripples(block, -outward(side) * decay))) {
    throw ComputationError(
        fmt::format("disturbances of the state {} oscillate as they grow, so a front into it is "
                    "not steady in any frame",
                    key_of(side)));
  }
  const double h = decay / 8;
  const double bend =
      (decay + h) * speed_of(decay + h) + (decay - h) * speed_of(decay - h) - 2 * decay * speed;
  Spreading found{outward(side) * speed, decay, bend / (2 * h * h), *invader, block, side};
  constexpr double largest_error = 0.01;
  if (found.speed_error() > largest_error) {
    throw ComputationError(
        fmt::format("one step spreads a disturbance of the state {} so far that its critical speed "
                    "depends on the length of the domain",
                    key_of(side)),
        "Raise lattice.length; if the kernel falls more slowly than an exponential, the front "
        "keeps accelerating, and there is no travelling wave");
  }
  return found;
}

}  // namespace

double Spreading::steep_decay_at(double front_speed) const {
  if (lead(front_speed) <= 0) return decay;
  const auto excess = [&](double kappa) { return lead(speed_at(kappa)) - lead(front_speed); };
  double steep = 2 * decay;
  while (excess(steep) < 0 && steep * dispersion.dx < steepest_decay) steep *= 2;
  if (excess(steep) < 0) return steep;
  return find_zero(excess, {decay, steep}, {-lead(front_speed), excess(steep)}, 1e-13 * steep);
}

bool is_unstable(const Dispersion& dispersion) {
  return dispersion.rates(0).front().real() * dispersion.time >
         least_growth_per_step + 30 * dispersion.error;
}

std::optional<Spreading> linear_spreading(const Dispersion& dispersion, const Layout& layout,
                                          Side side) {
  // A stable field that is merely driven by the invader must not count, however fast it diffuses.
  const Timed timed(Activity::far_field);
  std::optional<Spreading> fastest;
  for (const Dispersion& block : dispersion.irreducible_blocks()) {
    if (!is_unstable(block)) continue;
    const Spreading spreading = spreading_of(block, layout, side);
    if (!fastest || fastest->lead(spreading.speed) > 0) fastest = spreading;
  }
  return fastest;
}

std::optional<Spreading> steady_spreading(const Dispersion& dispersion, const Layout& layout,
                                          Side side) {
  try {
    return linear_spreading(dispersion, layout, side);
  } catch (const ComputationError&) {
    return std::nullopt;
  }
}

}  // namespace shiftback

#include <shiftback/branch/crossings.hpp>

#include <shiftback/branch/segment.hpp>
#include <shiftback/problem/scales.hpp>

namespace shiftback {
namespace {

/// Against that of the eigenfunctions, in telling which mode is which.
constexpr double weight_of_values = 0.2;

int count_growing(const Mode& mode) { return !mode.grows() ? 0 : mode.is_real() ? 1 : 2; }

}  // namespace

int growing_count(const std::vector<Mode>& modes) {
  return std::transform_reduce(modes.begin(), modes.end(), 0, std::plus{}, count_growing);
}

std::vector<Mode> modes_of(const WaveProblem& problem, const BranchPoint& point) {
  const Layout& layout = problem.layout();
  const Stability& stability = point.stability.value();
  const Vector scales = field_scales(problem, point.wave.state);
  const double noise = 10 * problem.stepper->linearization_error() / problem.stepper->duration();
  std::vector<Mode> modes;
  for (const Eigenvalue& value : stability.eigenvalues) {
    if (value.kind != EigenvalueKind::point || value.rate.imag() < 0) continue;
    auto function = value.function;
    for (std::size_t i = 0; i < function.size(); ++i) function[i] /= scales[i / layout.own().count];
    const double length = std::sqrt(product_of(layout.ranks(), function, function).real());
    for (Complex& entry : function) entry /= length;
    const auto same = std::ranges::find_if(modes, [&](const Mode& mode) {
      return std::abs(mode.rate - value.rate) < stability.resolution;
    });
    Mode& mode = same != modes.end()
                     ? *same
                     : modes.emplace_back(Mode{value.rate, noise, stability.resolution});
    mode.flips = value.multiplier.imag() == 0 && value.multiplier.real() < 0;
    mode.functions.push_back(std::move(function));
  }
  return modes;
}

/// Of the eigenfunctions; infinite unless they have a good part in common.
double Crossings::unlikeness(const Mode& a, const Mode& b) const {
  constexpr double least_overlap = 0.25;
  if (a.is_real() && b.is_real() && a.flips != b.flips) return HUGE_VAL;

  double overlap = 0;
  for (const auto& first : a.functions) {
    for (const auto& second : b.functions) overlap += std::norm(product_of(ranks_, first, second));
  }
  overlap = std::min(
      overlap / static_cast<double>(std::min(a.functions.size(), b.functions.size())), 1.0);
  if (overlap < least_overlap) return HUGE_VAL;
  return 1 - overlap;
}

Crossings::Crossings(const Ranks& ranks, const std::vector<Mode>& from, const std::vector<Mode>& to)
    : ranks_(ranks) {
  std::vector<std::tuple<double, std::size_t, std::size_t>> candidates;
  for (std::size_t i = 0; i < from.size(); ++i) {
    for (std::size_t j = 0; j < to.size(); ++j) {
      const double gap = std::abs(from[i].rate - to[j].rate) /
                         (std::abs(from[i].rate) + std::abs(to[j].rate) + from[i].noise);
      candidates.emplace_back(unlikeness(from[i], to[j]) + weight_of_values * gap, i, j);
    }
  }
  std::ranges::sort(candidates);

  int unexplained = growing_count(to) - growing_count(from);
  std::vector<bool> has_left(from.size());
  std::vector<bool> has_come(to.size());

  for (const auto& [cost, i, j] : candidates) {
    if (!std::isfinite(cost) || has_left[i] || has_come[j]) continue;
    has_left[i] = has_come[j] = true;
    const Pair pair{from[i], to[j]};
    if (pair.from.grows() == pair.to.grows()) {
      staying_.push_back(pair);
      continue;
    }
    unexplained -= count_growing(pair.to) - count_growing(pair.from);
    if (std::abs(pair.to.rate.real() - pair.from.rate.real()) < pair.from.noise) continue;
    crossing_.push_back(pair);
  }
  const auto has_stray = [](const std::vector<Mode>& modes, const std::vector<bool>& is_paired) {
    for (std::size_t k = 0; k < modes.size(); ++k) {
      if (modes[k].grows() && !is_paired[k]) return true;
    }
    return false;
  };
  is_balanced_ = unexplained == 0 && !(has_stray(from, has_left) && has_stray(to, has_come));
}

const Mode* Crossings::follower(const Pair& pair, const std::vector<Mode>& between) const {
  const Complex first = pair.from.rate;
  const Complex second = pair.to.rate;
  const Mode* best = nullptr;
  double least = HUGE_VAL;
  for (const Mode& mode : between) {
    // Just after a pair has met on the real axis, only their values tell the two apart.
    const double detour =
        std::abs(mode.rate - first) + std::abs(mode.rate - second) - std::abs(second - first);
    const double cost =
        std::min(unlikeness(pair.from, mode), unlikeness(pair.to, mode)) +
        weight_of_values * detour / (std::abs(first) + std::abs(second) + detour + mode.noise);
    if (cost < least) std::tie(best, least) = std::pair(&mode, cost);
  }
  return best;
}

bool Crossings::may_hide_window(const std::vector<Mode>& third, double fraction) const {
  // The bend is taken from outside the step, and may be sharper within.
  constexpr double safety = 4;
  return std::ranges::any_of(staying_, [&](const Pair& pair) {
    const Mode* const outside = follower(pair, third);
    if (outside == nullptr) return false;
    const double first = pair.from.rate.real();
    const double second = pair.to.rate.real();
    const double sag = std::abs((outside->rate.real() - std::lerp(first, second, fraction)) /
                                (fraction * (1 - fraction)));
    return sag > pair.from.noise && can_reach_zero(std::abs(first), std::abs(second), safety * sag);
  });
}

}  // namespace shiftback

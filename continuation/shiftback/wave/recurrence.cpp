#include <shiftback/wave/recurrence.hpp>

#include <shiftback/algebra/zero.hpp>
#include <shiftback/kind/speed_estimate.hpp>
#include <shiftback/map/shift.hpp>
#include <shiftback/problem/scales.hpp>

namespace shiftback {
namespace {

constexpr std::size_t looks_per_interpolation = 4;
constexpr std::size_t most_returns = 12;

/// A farther one is no return, but a pass on another side.
constexpr double largest_mismatch = 0.2;

}  // namespace

Recurrence::Recurrence(const WaveProblem& problem, ConstSpan state, Place place, bool translates)
    : layout_{problem.layout().grid, problem.layout().fields},
      shared_(problem.layout().space()),
      domain_(free_ends(problem)),
      first_(shared_.whole_of(state)),
      scales_(field_scales(problem, state, 1)),
      width_(front_of(problem, state).width),
      start_(place),
      least_swing_(1e-4 + 1e3 * problem.stepper->noise()) {
  if (translates) phase_.emplace(layout_, first_, scales_);
}

bool Recurrence::is_done() const {
  const auto latest = found();
  return returns_.size() == most_returns || (latest && latest->has_settled() && latest->drift > 0);
}

void Recurrence::look(ConstSpan state, Place place) {
  Look now{place.time, 0, shared_.whole_of(state)};
  if (phase_) {
    const double dx = layout_.grid.dx;
    const double moved = place.origin - start_.origin;
    const double expected = place.position - start_.position + lag_;
    const Vector whole = now.change;
    const double sites = displacement_near(layout_, domain_, *phase_, whole, width_,
                                           (expected - moved) / dx, layout_.grid.sites / 4.0);
    shift_stencil(ShiftMethod::high_order, sites)
        .apply(layout_, domain_, layout_.window(), whole, now.change);
    now.distance = moved + sites * dx;
    lag_ += now.distance - expected;
  }
  add_scaled(now.change, -1, first_);
  scale_fields(layout_, now.change, reciprocals(scales_));
  farthest_ = std::max(farthest_, max_norm(now.change));
  // The second look, since populations may swing from one step to the next.
  if (heading_.empty() && looks_.size() == 1) heading_ = now.change;
  now.lead = dot(heading_, now.change);
  looks_.push_back(std::move(now));
  if (looks_.size() > looks_per_interpolation) looks_.pop_front();
  if (looks_.size() == looks_per_interpolation && looks_[1].lead < 0 && looks_[2].lead >= 0)
    note_return();
}

void Recurrence::note_return() {
  const auto weights_at = [&](double time) {
    Vector weights(looks_.size(), 1.0);
    for (std::size_t k = 0; k < looks_.size(); ++k) {
      for (std::size_t other = 0; other < looks_.size(); ++other) {
        if (other != k)
          weights[k] *= (time - looks_[other].time) / (looks_[k].time - looks_[other].time);
      }
    }
    return weights;
  };
  const auto value_at = [&](double time, double Look::*member) {
    const Vector weights = weights_at(time);
    double sum = 0;
    for (std::size_t k = 0; k < looks_.size(); ++k) sum += weights[k] * looks_[k].*member;
    return sum;
  };
  const double time = find_zero([&](double at) { return value_at(at, &Look::lead); },
                                {looks_[1].time, looks_[2].time}, {looks_[1].lead, looks_[2].lead},
                                1e-9 * (looks_[2].time - looks_[1].time));
  Vector change(first_.size());
  const Vector weights = weights_at(time);
  for (std::size_t k = 0; k < looks_.size(); ++k) add_scaled(change, weights[k], looks_[k].change);
  const Return latest{time - start_.time, value_at(time, &Look::distance),
                      max_norm(change) / farthest_};
  if (latest.mismatch < largest_mismatch) returns_.push_back(latest);
}

std::optional<Recurrence::Return> Recurrence::found() const {
  // Only a far better return shows that the period is a multiple of the first. With a multiplier of
  // -0.9, the second is ten times better merely while the wave settles.
  constexpr double much_better = 0.01;
  if (returns_.empty() || farthest_ < least_swing_) return std::nullopt;
  Return best = returns_.front();
  for (const Return& later : returns_) {
    if (!best.has_settled() && later.mismatch < much_better * best.mismatch) best = later;
  }
  for (const Return& later : returns_) {
    if (std::abs(later.period / best.period - 2) < largest_mismatch)
      best.drift = std::max(std::abs(later.period / best.period - 2),
                            std::abs(later.distance - 2 * best.distance) /
                                (std::abs(best.distance) + layout_.grid.dx));
  }
  // A steep front changes a little as it passes the sites, and is the same again at each.
  constexpr double nearly_whole = 0.02;
  const double sites = best.distance / layout_.grid.dx;
  const bool is_of_lattice =
      std::round(sites) != 0 && std::abs(sites - std::round(sites)) < nearly_whole &&
      (std::abs(std::round(sites)) == 1 || farthest_ < layout_.grid.dx / width_ / 2);
  return is_of_lattice ? std::nullopt : std::optional(best);
}

}  // namespace shiftback

#include <shiftback/mesh/ladder.hpp>

#include <shiftback/kind/ring_wave.hpp>
#include <shiftback/kind/sharp_edge.hpp>
#include <shiftback/mesh/choice.hpp>
#include <shiftback/mesh/richardson.hpp>

#include <fmt/format.h>

#include <cmath>

namespace shiftback {
namespace {

template <class Value>
Richardson of_finest(std::span<const Level> levels, Value value) {
  const auto finest = levels.last(3);
  return {{finest[0].mesh.grid.dx, finest[1].mesh.grid.dx, finest[2].mesh.grid.dx},
          {value(finest[0].quantities), value(finest[1].quantities), value(finest[2].quantities)}};
}

}  // namespace

Ladder::Ladder(const WaveProblem& problem, const BranchPoint& point, const Finder& find,
               const std::vector<Varied>& varied)
    : problem_(problem),
      point_(point),
      find_(find),
      varied_(varied),
      has_breaks_(problem.stepper->has_breaks() || has_sharp_edge(problem, point.wave)),
      sizes_(problem, point, varied),
      levels_{{problem.mesh(), {problem, point, varied}, point.precision.value_or(0)}} {}

void Ladder::climb(const Mesh& mesh) try {
  BranchPoint there = find_({mesh});
  if (problem_.wave.is_periodic && !is_uniform(problem_, point_.wave.state) &&
      is_uniform(problem_.for_wave(there.wave), there.wave.state))
    throw ComputationError("the train has given way to the uniform state");
  // Next to its onset, an oscillation may be mostly the lattice's own, and have no limit at this
  // parameter.
  constexpr double least_share = 0.6;
  if (point_.wave.oscillation() != nullptr && there.wave.oscillation() != nullptr) {
    const auto [less, more] =
        std::minmax({point_.wave.oscillation()->swing, there.wave.oscillation()->swing});
    if (less < least_share * more) throw ComputationError("the oscillation has quite another size");
  }
  levels_.push_back({mesh, {problem_, there, varied_}, there.precision.value_or(0)});
  if (!finer_) finer_ = std::make_shared<const Wave>(std::move(there.wave));
} catch (const ComputationError& error) {
  throw error.within(
      fmt::format("with dx = {:.3g} in place of {:.3g}, ", mesh.grid.dx, problem_.mesh().grid.dx));
}

Vector Ladder::change_by(const Level& level, const std::vector<Move>& moves) const {
  Vector shares(sizes_.reported.size());
  if (!problem_.wave.has_open_ends()) return shares;
  for (const Move& move : moves) {
    const Vector change =
        difference(Quantities(problem_, find_(move), varied_).results, level.quantities.results);
    for (std::size_t k = 0; k < shares.size(); ++k)
      shares[k] = std::max(shares[k], std::abs(change[k]) / sizes_.reported[k]);
  }
  return shares;
}

Vector Ladder::error_of_domain() const {
  const Wave& wave = point_.wave;
  // The state ahead alone gives such a front its speed.
  if (wave.motion == Motion::one_of_many && !wave.wake && !point_.precision && varied_.size() < 2)
    return Vector(sizes_.reported.size());
  // The longer domain has an error too, which in a slow tail is not much smaller.
  const auto with_more_room = [&](double share) {
    const Growth growth{share * room_at(problem_, wave, Side::left),
                        share * room_at(problem_, wave, Side::right)};
    Vector shares = change_by(levels_.front(), {move_by(problem_, growth)});
    scale(shares, 1 / share);
    return shares;
  };
  try {
    return with_more_room(0.5);
  } catch (const ComputationError&) {
    return with_more_room(0.15);
  }
}

Vector Ladder::error_of_placement(const Level& level) const {
  constexpr double magnification = 4;
  const double third = level.mesh.grid.dx / 3;
  Vector shares = change_by(level, {{level.mesh, third}, {level.mesh, -third}});
  scale(shares, magnification);
  return shares;
}

Estimate Ladder::estimate(double noise) const {
  const Vector scatter =
      has_breaks_ ? error_of_placement(levels_.end()[-2]) : Vector(sizes_.reported.size());
  Estimate found;
  for (std::size_t k = 0; k < scatter.size(); ++k) {
    const auto value = [=](const Quantities& on) { return on.results[k]; };
    const Richardson result = of_finest(levels_, value);
    found.limits.push_back(result.limit());
    // Two terms of the series may cancel in its estimate. The next is of about the square of the
    // first, or not much less than that where a break adds odd powers.
    constexpr double share_of_odd_term = 0.15;
    const double first_term = std::abs(result.values[2] - found.limits.back()) / sizes_.reported[k];
    const double least =
        first_term * (has_breaks_ ? share_of_odd_term : std::min(first_term, share_of_odd_term));
    double error = result.error();
    if (has_breaks_ && levels_.size() > 3)
      error = std::max(
          error, std::abs(result.limit() -
                          of_finest(std::span(levels_).first(levels_.size() - 1), value).limit()));
    found.shares.push_back(std::max(error / sizes_.reported[k], least) + scatter[k]);
    const double change = std::abs(result.values[2] - result.values[1]) / sizes_.reported[k];
    if (change <= std::max({found.largest_change, scatter[k], noise})) continue;
    found.largest_change = change;
    found.order = result.order();
  }
  return found;
}

std::vector<Measures> Ladder::limits_of_fields() const {
  std::vector<Measures> fields = levels_.front().quantities.fields;
  for (std::size_t f = 0; f < fields.size(); ++f) {
    for (const auto member :
         {&Measures::behind, &Measures::ahead, &Measures::min, &Measures::max, &Measures::slope}) {
      fields[f].*member = of_finest(levels_, [=](const Quantities& on) {
                            return on.fields[f].*member;
                          }).limit_of_finest();
    }
    // The undershoot of a sharp edge follows no power of dx.
    fields[f].min = std::min({fields[f].min, fields[f].behind, fields[f].ahead});
    fields[f].max = std::max({fields[f].max, fields[f].behind, fields[f].ahead});
  }
  return fields;
}

std::optional<Watched> Ladder::regime() const {
  if (!std::ranges::all_of(
          levels_, [](const Level& level) { return level.quantities.validity.has_value(); }))
    return std::nullopt;
  const Watched validity{levels_.front().quantities.validity.value(),
                         of_finest(levels_, [](const Quantities& on) {
                           return on.validity.value();
                         }).limit_of_finest()};
  // Each mesh measures the edge at sites of its own, which matters little only near zero. A
  // strongly pushed front has another zero, where only its closure changes.
  constexpr double near_zero = 0.1;
  const Wave& wave = point_.wave;
  const bool is_strong =
      wave.regime == Regime::pushed &&
      std::abs(wave.speed - wave.critical_speed.value_or(0)) > near_zero * sizes_.pace;
  return std::abs(validity.on_mesh) < near_zero && !is_strong ? std::optional(validity)
                                                              : std::nullopt;
}

}  // namespace shiftback

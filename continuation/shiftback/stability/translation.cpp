#include <shiftback/stability/translation.hpp>

#include <shiftback/coarse/site_order.hpp>
#include <shiftback/equations/tolerance.hpp>
#include <shiftback/problem/scales.hpp>

namespace shiftback {
namespace {

/// A tail begins where the slope has fallen below this share of the steepest for good.
constexpr double start_of_tail = 1e-4;

/// Per own site, the largest entry over the fields, each divided by its scale.
Vector envelope_of(const Layout& layout, ConstSpan state, ConstSpan scales) {
  Vector envelope(layout.own().count);
  for (Index f = 0; f < layout.field_count(); ++f) {
    const ConstSpan field = layout.field(state, f);
    for (Index k = 0; k < layout.own().count; ++k)
      envelope[k] = std::max(envelope[k], std::abs(field[k]) / scales[f]);
  }
  return envelope;
}

/// The true slope dies away in the weight. So from the count `first` on, none may exceed one
/// before.
void cap_tail(const Layout& layout, Side side, Index first, Span weighted) {
  const SiteOrder order(layout, side);
  const Stretch own = layout.own();
  const Vector envelope = envelope_of(layout, weighted, Vector(layout.field_count(), 1.0));
  std::vector<Index> tail;
  double least = HUGE_VAL;
  for (Index k = 0; k < own.count; ++k) {
    const Index place = side == Side::right ? k : own.count - 1 - k;
    if (outward(side) * (own.first + place - order.site(first)) < 0) continue;
    tail.push_back(place);
    least = std::min(least, envelope[place]);
  }
  double cap = HUGE_VAL;
  const ConstSpan of_ranks = layout.ranks().gathered({&least, 1});
  for (int rank = 0; rank < layout.ranks().count(); ++rank) {
    if (outward(side) * (rank - layout.ranks().rank()) < 0) cap = std::min(cap, of_ranks[rank]);
  }
  for (const Index place : tail) {
    cap = std::min(cap, envelope[place]);
    for (Index k = place; k < layout.size(); k += own.count)
      weighted[k] = std::clamp(weighted[k], -cap, cap);
  }
}

}  // namespace

Vector weighted_translation(const WaveProblem& problem, const Wave& wave, Vector slope,
                            ConstSpan weights, ConstSpan scales) {
  const Layout& layout = problem.layout();
  const Vector envelope = envelope_of(layout, slope, scales);
  const double peak = layout.ranks().max(max_norm(envelope));
  const double noise =
      0.1 * std::max(problem.solver.tolerance, attainable_tolerance(problem, wave.state)) * peak;
  for (Index k = 0; k < layout.size(); ++k) {
    const double unweighted = 1 / scales[k / layout.own().count];
    slope[k] *=
        std::abs(slope[k]) * unweighted > noise ? weights[k] : std::min(weights[k], unweighted);
  }
  for (const Side side : both_sides) {
    const SiteOrder order(layout, side);
    const auto is_in_core = [&](Index count) {
      return envelope[order.site(count) - layout.own().first] > start_of_tail * peak;
    };
    cap_tail(layout, side, order.last_where(layout.grid.sites - 1, is_in_core), slope);
  }
  scale(slope, 1 / layout.space().norm(slope));
  return slope;
}

}  // namespace shiftback

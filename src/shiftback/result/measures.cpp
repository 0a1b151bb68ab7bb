#include <shiftback/result/measures.hpp>

#include <shiftback/algebra/kernels.hpp>

#include <array>

namespace shiftback {

namespace {

/// Of two profiles that lie side by side; the right one begins at `site`.
Measures joined(const Measures& left, const Measures& right, Index site, double dx) {
  Measures both{
      left.behind, right.ahead,       std::min(left.min, right.min), std::max(left.max, right.max),
      left.slope,  left.steepest_site};
  for (const auto& [slope, place] : {std::pair{std::abs(right.behind - left.ahead) / dx, site - 1},
                                     std::pair{right.slope, site + right.steepest_site}}) {
    if (slope > both.slope) std::tie(both.slope, both.steepest_site) = std::pair{slope, place};
  }
  return both;
}

}  // namespace

Measures measure(ConstSpan profile, double dx) {
  // By blocks, so that only the steepest of them is searched site by site.
  constexpr Index length = 256;
  Measures whole{profile.front(), profile.back(), profile.front(), profile.front()};
  double step = 0;
  ConstSpan steepest = profile.first(1);
  for (Index first = 0; first + 1 < std::ssize(profile); first += length) {
    const ConstSpan block =
        profile.subspan(first, std::min(length + 1, std::ssize(profile) - first));
    const auto extremes = kernels::extremes(block.data(), std::ssize(block));
    whole.min = std::min(whole.min, extremes.min);
    whole.max = std::max(whole.max, extremes.max);
    if (extremes.step > step) std::tie(step, steepest) = std::pair{extremes.step, block};
  }
  const auto site = std::ranges::adjacent_find(
      steepest, [&](double a, double b) { return std::abs(b - a) == step; });
  whole.slope = step / dx;
  whole.steepest_site = site == steepest.end() ? 0 : &*site - profile.data();
  return whole;
}

Measures measure(const Layout& layout, ConstSpan state, Index f, Stretch sites) {
  const Index first = std::max(sites.first, layout.own().first);
  const Index count = std::min(sites.end(), layout.own().end()) - first;
  const Measures own =
      count > 0 ? measure(state.subspan(layout.position(f, first), count), layout.grid.dx)
                : Measures{};
  const std::array record{own.behind,
                          own.ahead,
                          own.min,
                          own.max,
                          own.slope,
                          static_cast<double>(own.steepest_site),
                          static_cast<double>(count)};
  Measures whole;
  Index site = 0;
  for (ConstSpan all = layout.ranks().gathered(record); !all.empty();
       all = all.subspan(record.size())) {
    if (all[6] <= 0) continue;
    const Measures next{all[0], all[1], all[2], all[3], all[4], static_cast<Index>(all[5])};
    whole = site == 0 ? next : joined(whole, next, site, layout.grid.dx);
    site += static_cast<Index>(all[6]);
  }
  whole.steepest_site += sites.first;
  return whole;
}

std::vector<Measures> measure(const Layout& layout, ConstSpan state) {
  std::vector<Measures> fields;
  for (Index f = 0; f < layout.field_count(); ++f) {
    fields.push_back(measure(layout, state, f, {0, layout.grid.sites}));
  }
  return fields;
}

std::vector<Measures> measure(const Layout& layout, const Wave& wave) {
  if (wave.extrapolation && !wave.extrapolation->fields.empty()) return wave.extrapolation->fields;
  auto fields =
      wave.oscillation() != nullptr ? wave.oscillation()->fields : measure(layout, wave.state);
  const bool is_left = wave.orientation.value_or(Orientation()).trailing() == Side::left;
  for (std::size_t f = 0; wave.wake && f < fields.size(); ++f)
    (is_left ? fields[f].behind : fields[f].ahead) = (*wave.wake)[f];
  add_walls(fields, layout, wave);
  return fields;
}

void add_walls(std::vector<Measures>& fields, const Layout& layout, const Wave& wave) {
  for (const Side side : both_sides) {
    const PartialState& values = side == Side::left ? wave.walls.front() : wave.walls.back();
    for (std::size_t f = 0; f < values.size(); ++f) {
      const auto& value = values[f];
      if (!value) continue;
      const auto inside = [&](Index count) {
        return layout.values_at(wave.state, end_site(layout.grid, side) - outward(side) * count)[f];
      };
      Measures& field = fields[f];
      // That of the parabola through three sites.
      const double slope = (2 * inside(0) - 3 * inside(1) + inside(2)) / layout.grid.dx;
      field.slope = std::max(field.slope, std::abs(slope));
      (side == Side::left ? field.behind : field.ahead) = *value;
      field.min = std::min(field.min, *value);
      field.max = std::max(field.max, *value);
    }
  }
}

}  // namespace shiftback

#include <shiftback/wave/snapshots.hpp>

#include <algorithm>
#include <cmath>

namespace shiftback {
namespace {

/// Linearly, at a place that is given in sites.
double value_at(ConstSpan field, double place, bool is_ring) {
  const Index count = std::ssize(field);
  place =
      is_ring ? place - count * std::floor(place / count) : std::clamp<double>(place, 0, count - 1);
  const auto left = static_cast<Index>(place);
  return std::lerp(field[left % count], field[(left + 1) % count], place - left);
}

}  // namespace

void Snapshots::add(const Layout& layout, ConstSpan state, double time, double origin) {
  constexpr Index most_sites = 2000;
  const Index sites = std::min(layout.grid.sites, most_sites);
  const Layout whole{layout.grid, layout.fields};
  course_.layout = {{sites, layout.grid.length() / sites}, layout.fields};
  const Vector values = layout.space().whole_of(state);
  Vector& kept = course_.states.emplace_back();
  for (Index f = 0; f < layout.field_count(); ++f) {
    for (Index site = 0; site < sites; ++site)
      kept.push_back(value_at(whole.field(values, f),
                              course_.layout.grid.x(site) / layout.grid.dx - 0.5, false));
  }
  course_.times.push_back(time);
  origins_.push_back(origin);
}

SpaceTime Snapshots::in_frame(double speed, bool is_ring) const {
  SpaceTime moved = course_;
  const Layout& layout = course_.layout;
  for (std::size_t k = 0; k < origins_.size(); ++k) {
    const double offset =
        (origins_.back() - origins_[k] - speed * (course_.times.back() - course_.times[k])) /
        layout.grid.dx;
    for (Index f = 0; f < layout.field_count(); ++f) {
      for (Index site = 0; site < layout.grid.sites; ++site)
        moved.states[k][layout.position(f, site)] =
            value_at(layout.field(course_.states[k], f), site + offset, is_ring);
    }
  }
  return moved;
}

}  // namespace shiftback

#include <shiftback/store/space_time.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace shiftback {
namespace {

constexpr Index most_sites = 120;

/// Per site, how much the fields change in time, relative to their ranges. Also whether any varies
/// in space.
std::pair<Vector, bool> activity_of(const SpaceTime& course) {
  constexpr double rounding = 1e-7;
  const Layout& layout = course.layout;
  Vector activity(layout.grid.sites);
  bool has_profile = false;
  for (Index f = 0; f < layout.field_count(); ++f) {
    Vector low(layout.grid.sites, HUGE_VAL);
    Vector high(layout.grid.sites, -HUGE_VAL);
    for (const Vector& state : course.states) {
      const ConstSpan field = layout.field(state, f);
      std::ranges::transform(low, field, low.begin(), std::ranges::min);
      std::ranges::transform(high, field, high.begin(), std::ranges::max);
      const auto [least, most] = std::ranges::minmax(field);
      has_profile = has_profile || most - least > rounding * max_norm(field);
    }
    const double range = std::ranges::max(high) - std::ranges::min(low);
    if (!(range > rounding * max_norm(high))) continue;
    for (Index site = 0; site < layout.grid.sites; ++site)
      activity[site] = std::max(activity[site], (high[site] - low[site]) / range);
  }
  return {std::move(activity), has_profile};
}

std::vector<Index> sites_to_show(const SpaceTime& course) {
  constexpr double quiet_share = 0.02;
  constexpr double least_activity = 1e-3;
  const Index count = course.layout.grid.sites;
  const auto [activity, has_profile] = activity_of(course);
  if (!has_profile) return {0, count - 1};
  const double level = max_norm(activity) > least_activity ? quiet_share * max_norm(activity) : -1;
  const auto is_active = [=](double value) { return value > level; };
  const Index first = std::ranges::find_if(activity, is_active) - activity.begin();
  const Index end = activity.rend() - std::find_if(activity.rbegin(), activity.rend(), is_active);
  const Index margin = (end - first) / 4 + 4;
  const Stretch shown{std::max<Index>(first - margin, 0),
                      std::min(end + margin, count) - std::max<Index>(first - margin, 0)};
  std::vector<Index> sites;
  for (Index site = shown.first; site < shown.end(); site += (shown.count - 1) / most_sites + 1)
    sites.push_back(site);
  return sites;
}

}  // namespace

SpaceTime space_time_of(const Layout& layout, const Modulation& modulation) {
  const auto& frames = modulation.oscillation->frames;
  SpaceTime course{{layout.grid, layout.fields}};
  for (std::size_t k = 0; k <= frames.size(); ++k) {
    course.times.push_back(modulation.period * k / frames.size());
    course.states.push_back(layout.space().whole_of(frames[k % frames.size()]));
  }
  return course;
}

std::string format_space_time(const SpaceTime& course) {
  const Layout& layout = course.layout;
  // A field may be called time.
  std::string text =
      std::ranges::count(layout.fields, "time", &Field::name) > 0 ? "time_,x" : "time,x";
  for (const Field& field : layout.fields) text += "," + field.name;
  const auto sites = sites_to_show(course);
  for (std::size_t k = 0; k < course.times.size(); ++k) {
    for (const Index site : sites) {
      fmt::format_to(std::back_inserter(text), "\n{:.7g},{:.7g}", course.times[k],
                     layout.grid.x(site));
      for (Index f = 0; f < layout.field_count(); ++f)
        fmt::format_to(std::back_inserter(text), ",{:.5g}",
                       course.states[k][layout.position(f, site)]);
    }
  }
  return text + '\n';
}

}  // namespace shiftback

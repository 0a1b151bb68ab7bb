#include <shiftback/start/rough_profile.hpp>

#include <shiftback/profile/resample.hpp>
#include <shiftback/result/measures.hpp>

#include <algorithm>
#include <cmath>

namespace shiftback {

Vector RoughProfile::state_at(Index site) const {
  return {values.begin() + site * field_count, values.begin() + (site + 1) * field_count};
}

Vector RoughProfile::field(Index f) const {
  Vector profile(sites());
  for (Index i = 0; i < sites(); ++i) profile[i] = at(f, i);
  return profile;
}

RoughProfile RoughProfile::on(const Grid& other, double start) const {
  RoughProfile result{field_count, other.dx, Vector(other.sites * field_count)};
  for (Index f = 0; f < field_count; ++f) {
    const Vector profile = field(f);
    Samples samples{Vector(sites() + 2), {profile.front()}};
    samples.values.insert(samples.values.end(), profile.begin(), profile.end());
    samples.values.push_back(profile.back());
    for (Index i = 0; i < sites(); ++i) samples.x[i + 1] = grid().x(i) - start;
    samples.x.front() = std::min(samples.x[1], 0.0) - dx;
    samples.x.back() = std::max(samples.x[sites()], other.length()) + dx;
    const Vector moved = resample(samples, other);
    for (Index i = 0; i < other.sites; ++i) result.values[i * field_count + f] = moved[i];
  }
  return result;
}

RoughProfile RoughProfile::mirrored() const {
  RoughProfile result{field_count, dx};
  for (Index site = sites() - 1; site >= 0; --site)
    std::ranges::copy(state_at(site), std::back_inserter(result.values));
  return result;
}

void RoughProfile::smooth() {
  constexpr int passes = 12;
  for (int pass = 0; pass < passes; ++pass) {
    const Vector old = values;
    for (Index k = field_count; k + field_count < std::ssize(old); ++k)
      values[k] += (old[k - field_count] - old[k] + (old[k + field_count] - old[k])) / 4;
  }
}

Shape::Shape(const RoughProfile& profile, ConstSpan sizes)
    : steepness(profile.sites() - 1), narrowest(HUGE_VAL) {
  constexpr double trace = 1e-4;
  constexpr Index sites_of_end = 4;
  for (Index f = 0; f < profile.field_count; ++f) {
    const Vector values = profile.field(f);
    const Measures whole = measure(values, profile.dx);
    const double rounding = 1e-10 * std::max(-whole.min, whole.max);
    ranges.push_back(whole.range() > std::max(trace * sizes[f], rounding) ? whole.range() : 0);
    widths.push_back(ranges[f] > 0 ? ranges[f] / whole.slope : HUGE_VAL);
    if (ranges[f] == 0) continue;
    narrowest = std::min(narrowest, widths[f]);
    widest = std::max(widest, widths[f]);
    left_tail = std::max(
        left_tail, measure(ConstSpan(values).first(sites_of_end), profile.dx).slope / whole.slope);
    right_tail = std::max(
        right_tail, measure(ConstSpan(values).last(sites_of_end), profile.dx).slope / whole.slope);
    for (std::size_t i = 0; i < steepness.size(); ++i)
      steepness[i] = std::max(steepness[i], std::abs(values[i + 1] - values[i]) / ranges[f]);
  }
}

Index Shape::start_of_front() const {
  // What is less steep is a ripple, or a precursor.
  constexpr double least_share = 0.2;
  const double least = least_share * std::ranges::max(steepness);
  Index site = std::ssize(steepness) - 1;
  while (site > 0 && (steepness[site] < least || steepness[site - 1] > steepness[site])) --site;
  const double peak = steepness[site];
  while (site > 0 && steepness[site - 1] < steepness[site] && steepness[site] > least_share * peak)
    --site;
  return site;
}

}  // namespace shiftback

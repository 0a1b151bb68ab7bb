#include <shiftback/stability/highest_growth.hpp>

#include <array>
#include <deque>

namespace shiftback {
namespace {

/// Halvings. Two branches that cross without touching would call for them for ever.
constexpr int most_halvings_of_interval = 24;
constexpr int most_halvings_at_resonance = 10;

/// The branches by falling real part.
struct Branches {
  struct Branch {
    double growth;
    double gap;  ///< to the nearest other one
  };
  double wave_number;
  std::vector<Branch> each;
};

Branches branches_at(const RatesOfWaves& rates, double wave_number) {
  auto values = rates(wave_number);
  std::ranges::sort(values, std::greater{}, [](Complex value) { return value.real(); });
  Branches found{wave_number};
  found.each.reserve(values.size());
  for (const Complex& value : values) {
    double squared_gap = HUGE_VAL;
    for (const Complex& other : values) {
      if (&other != &value) squared_gap = std::min(squared_gap, std::norm(other - value));
    }
    found.each.push_back({value.real(), std::sqrt(squared_gap)});
  }
  return found;
}

bool may_exceed(double level, const Branches& left, const Branches& middle, const Branches& right,
                bool watches_gaps) {
  for (std::size_t j = 0; j < middle.each.size(); ++j) {
    const auto [low, top] =
        std::minmax({left.each[j].growth, middle.each[j].growth, right.each[j].growth});
    if (!std::isfinite(low)) continue;  // a mode that one step wipes out
    const double bend =
        std::abs(middle.each[j].growth - (left.each[j].growth + right.each[j].growth) / 2);
    if (top + 2 * bend > level) return true;
    const auto [narrow, wide] =
        std::minmax({left.each[j].gap, middle.each[j].gap, right.each[j].gap});
    if (watches_gaps && wide > 2 * narrow && top + wide > level) return true;
  }
  return false;
}

}  // namespace

Summit highest_growth(const RatesOfWaves& rates, ConstSpan wave_numbers, double tolerance) {
  Summit summit;
  std::deque<Branches> samples;
  const auto sample = [&](double wave_number) {
    const Branches& found = samples.emplace_back(branches_at(rates, wave_number));
    if (found.each.front().growth > summit.growth)
      summit = {wave_number, found.each.front().growth};
    return &found;
  };
  std::vector<std::array<const Branches*, 3>> open;  // the ends of an interval, and its middle
  const auto add = [&](auto& intervals, const Branches* left, const Branches* right) {
    intervals.push_back({left, sample((left->wave_number + right->wave_number) / 2), right});
  };
  const Branches* before = sample(wave_numbers.front());
  for (const double wave_number : wave_numbers.subspan(1)) {
    const Branches* next = sample(wave_number);
    add(open, before, next);
    before = next;
  }
  for (int halvings = 0; halvings < most_halvings_of_interval && !open.empty(); ++halvings) {
    decltype(open) halves;
    for (const auto& [left, middle, right] : open) {
      if (!may_exceed(summit.growth + tolerance, *left, *middle, *right,
                      halvings < most_halvings_at_resonance))
        continue;
      add(halves, left, middle);
      add(halves, middle, right);
    }
    open = std::move(halves);
  }
  return summit;
}

}  // namespace shiftback

#include <shiftback/problem/natural_sizes.hpp>

#include <shiftback/problem/scales.hpp>

namespace shiftback {
namespace {

constexpr int most_decades = 20;
constexpr double moderate_share = 0.01;

Vector scaled(Vector sizes, const std::vector<Index>& fields, double factor) {
  for (const Index f : fields) sizes[f] *= factor;
  return sizes;
}

}  // namespace

Vector natural_sizes(const WaveProblem& problem, const Parameters& parameters, const Vector& values,
                     Vector sizes, const std::vector<Index>& fields, double rate) {
  CoarseStepper& stepper = problem.short_stepper();
  const Vector at_rest = stepper.uniform_rate(parameters, values);
  const auto pace_at = [&](const Vector& disturbance) {
    Vector moved = values;
    // By unequal shares, so that no two terms cancel.
    for (Index f = 0; f < std::ssize(moved); ++f)
      moved[f] += std::copysign(disturbance[f], values[f]) * (1 + Space().scattered(f, 0) / 2);
    try {
      const double pace =
          relative_size(difference(stepper.uniform_rate(parameters, moved), at_rest), disturbance);
      return std::isfinite(pace) ? pace : HUGE_VAL;
    } catch (const ComputationError&) {
      return HUGE_VAL;
    }
  };

  const Vector given = sizes;
  double pace = pace_at(sizes);
  for (int decade = 0; decade < most_decades && pace > moderate_share * rate; ++decade) {
    const double lower = pace_at(scaled(sizes, fields, 0.1));
    if (lower > pace / 2) break;
    sizes = scaled(std::move(sizes), fields, 0.1);
    pace = lower;
  }
  if (!std::isfinite(pace)) return given;

  const double moderate = std::max(2 * pace, moderate_share * rate);
  const auto grow = [&](const std::vector<Index>& some) {
    Vector larger = scaled(sizes, some, 10);
    const bool can = pace_at(larger) <= moderate;
    if (can) sizes = std::move(larger);
    return can;
  };
  std::vector<Index> growing;
  for (int decade = 0; decade < most_decades; ++decade) {
    growing = fields;
    if (grow(fields)) continue;
    std::erase_if(growing, [&](Index f) { return !grow({f}); });
    if (growing.empty()) break;
  }
  for (const Index f : growing) sizes[f] = given[f];
  return sizes;
}

}  // namespace shiftback

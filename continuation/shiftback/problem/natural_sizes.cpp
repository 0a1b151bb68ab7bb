#include <shiftback/problem/natural_sizes.hpp>

namespace shiftback {
namespace {

constexpr int most_decades = 30;
constexpr double moderate_share = 0.01;

Vector scaled(Vector sizes, const std::vector<Index>& fields, double factor) {
  for (const Index f : fields) sizes[f] *= factor;
  return sizes;
}

/// Per field, how fast a disturbance of these sizes changes, relative to itself.
using Paces = std::function<Vector(const Vector& sizes)>;

/// Takes any step of a decade that slows the fields down: all smaller, or one smaller or larger.
Vector calmed(const Paces& paces_at, Vector sizes, const std::vector<Index>& fields,
              double moderate) {
  constexpr double least_gain = 0.5;
  const auto excess_at = [&](const Vector& trial) {
    double sum = 0;
    for (const double pace : paces_at(trial)) sum += std::log(std::max(pace / moderate, 1.0));
    return sum;
  };
  double excess = excess_at(sizes);
  const auto improves = [&](const std::vector<Index>& some, double factor) {
    if (excess == 0) return false;
    Vector trial = scaled(sizes, some, factor);
    const double lower = excess_at(trial);
    if (lower > excess - least_gain) return false;
    sizes = std::move(trial);
    excess = lower;
    return true;
  };
  for (int round = 0; round < most_decades; ++round) {
    // Where the model has no meaning, only smaller disturbances can tell.
    if (!std::isfinite(excess)) {
      excess = excess_at(sizes = scaled(std::move(sizes), fields, 0.1));
      continue;
    }
    bool has_improved = fields.size() > 1 && improves(fields, 0.1);
    for (const Index f : fields)
      has_improved = improves({f}, 0.1) || improves({f}, 10) || has_improved;
    if (!has_improved) break;
  }
  return sizes;
}

/// Those of the fields that can grow tenfold: together if they act on each other, or else singly.
std::vector<Index> able_to_grow(const Paces& paces_at, const Vector& sizes,
                                const std::vector<Index>& fields, double limit) {
  std::vector<Index> some = fields;
  while (!some.empty()) {
    const Vector paces = paces_at(scaled(sizes, some, 10));
    if (max_norm(paces) <= limit) return some;
    if (std::erase_if(some, [&](Index f) { return paces[f] > limit; }) == 0) break;
  }
  some.clear();
  for (const Index f : fields) {
    some.push_back(f);
    if (fields.size() == 1 || max_norm(paces_at(scaled(sizes, some, 10))) > limit) some.pop_back();
  }
  return some;
}

}  // namespace

Vector natural_sizes(const WaveProblem& problem, const Parameters& parameters, const Vector& values,
                     const Vector& given, const std::vector<Index>& fields, double rate) {
  CoarseStepper& stepper = problem.short_stepper();
  const Vector at_rest = stepper.uniform_rate(parameters, values);
  const Paces paces_at = [&](const Vector& sizes) {
    Vector moved = values;
    // By unequal shares, so that no two terms cancel.
    for (Index f = 0; f < std::ssize(moved); ++f)
      moved[f] += std::copysign(sizes[f], values[f]) * (1 + Space().scattered(f, 0) / 2);
    Vector paces(sizes.size(), HUGE_VAL);
    try {
      const Vector change = difference(stepper.uniform_rate(parameters, moved), at_rest);
      if (!std::isfinite(max_norm(change))) return paces;
      for (std::size_t f = 0; f < paces.size(); ++f) paces[f] = std::abs(change[f]) / sizes[f];
    } catch (const ComputationError&) {
      return paces;
    }
    return paces;
  };

  const Vector calm = calmed(paces_at, given, fields, moderate_share * rate);
  Vector sizes = calm;
  const Vector calm_paces = paces_at(sizes);
  const double pace = max_norm(calm_paces);
  if (!std::isfinite(pace)) return given;
  const double limit = std::max(2 * pace, moderate_share * rate);
  std::vector<Index> growing = fields;
  // A stepper that is implicit or exact gets no faster than its step, but its paces still change.
  constexpr double clear_change = 0.2;
  std::optional<Vector> last_linear;
  for (int decade = 0; decade < most_decades && !growing.empty(); ++decade) {
    growing = able_to_grow(paces_at, sizes, fields, limit);
    Vector larger = scaled(sizes, growing, 10);
    if (!last_linear && !problem.stepper->is_linearization_exact() && growing == fields &&
        max_norm(difference(paces_at(larger), calm_paces)) > clear_change * limit)
      last_linear = sizes;
    sizes = std::move(larger);
  }
  for (const Index f : growing) sizes[f] = last_linear.value_or(calm)[f];
  return sizes;
}

}  // namespace shiftback

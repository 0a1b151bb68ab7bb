#include "normal_form.hpp"

#include <shiftback/algebra/zero.hpp>
#include <shiftback/text/text.hpp>

#include <fmt/format.h>

namespace shiftback {
namespace {

using enum PointType;

constexpr double time_step = 1.0 / 768;

/// X' = reaction in X and P, from (X, P) = (first, from) towards P = to.
struct Scalar {
  std::string reaction;
  double first;
  double from;
  double to;
  std::vector<NormalForm::Special> expected;
  double last;
  bool returns = false;  ///< to P = from
  bool starts_on_first = false;
};

double decades(Random& random, double least, double most) {
  return std::pow(10.0, random.real(least, most));
}

template <class Function>
double root(Function function, double low, double high) {
  return find_zero(function, {low, high}, {function(low), function(high)}, 1e-13);
}

Scalar one_fold(Random& random, double left, double right) {
  const double x = std::sqrt(right) * (random.whole(0, 1) == 0 ? 1 : -1);
  return {"P - X^2", x, right, left, {{fold, 0}}, -x, true};
}

Scalar from_a_fold(Random& /*random*/, double /*left*/, double right) {
  // As near as a stored fold is.
  return {"P - X^2", 1e-7, 0, right, {{fold, 0}}, std::sqrt(right), false, true};
}

/// Down to a thousandth of the range apart.
Scalar two_folds(Random& random, double left, double right) {
  const double e = decades(random, -2, -0.3);
  const double turn = 2 * std::pow(e / 3, 1.5);
  const auto at = [=](double p) {
    return root([=](double x) { return p + e * x - x * x * x; }, 0, p > 0 ? 2 : -2);
  };
  return {fmt::format("P + {}*X - X^3", e), at(left), left, right,
          {{fold, turn}, {fold, -turn}},    at(right)};
}

Scalar through_pitchfork(Random& /*random*/, double left, double right) {
  return {"P*X - X^3", 0, left, right, {{branch, 0}}, 0};
}

Scalar from_side_branch(Random& /*random*/, double left, double right) {
  return {"P*X - X^3", std::sqrt(right), right, left, {{branch, 0}}, -std::sqrt(right), true};
}

/// A parabola that a straight line crosses.
Scalar transcritical(Random& random, double left, double right) {
  const double bend = random.real(-0.25, 0.25);
  const auto at = [=](double p) { return p + bend * p * p; };
  return {fmt::format("(X + 0.5*P)*(P + {}*P^2 - X)", bend),
          at(left),
          left,
          right,
          {{branch, 0}},
          at(right)};
}

Scalar imperfect_pitchfork(Random& random, double left, double right) {
  const double h = decades(random, -6, -2);
  const auto at = [=](double p, double low, double high) {
    return root([=](double x) { return h + p * x - x * x * x; }, low, high);
  };
  const std::string reaction = fmt::format("{} + P*X - X^3", h);
  if (random.whole(0, 1) == 0) return {reaction, at(left, 0, 1), left, right, {}, at(right, 0, 2)};
  const double knee = -std::sqrt(right / 3);
  return {reaction,
          at(right, -2, knee),
          right,
          left,
          {{fold, 3 * std::pow(h / 2, 2.0 / 3)}},
          at(right, knee, 0),
          true};
}

/// Either a gap between two folds, or two branches that pass each other.
Scalar imperfect_crossing(Random& random, double left, double right) {
  const double h = decades(random, -6, -2);
  if (random.whole(0, 1) == 0)
    return {fmt::format("{} + P^2 - X^2", h), std::sqrt(left * left + h), left, right, {},
            std::sqrt(right * right + h)};
  const double x = std::sqrt(left * left - h);
  return {fmt::format("P^2 - X^2 - {}", h), x, left, right, {{fold, -std::sqrt(h)}}, -x, true};
}

/// Fields that rest at zero, and grow at the rate R(P) or oscillate as they do.
struct Bystanders {
  std::vector<std::string> reactions;
  std::vector<NormalForm::Special> crossings;

  void add(Random& random, const std::string& rate, const Vector& zeros) {
    const std::string y = fmt::format("Y{}", reactions.size());
    const bool oscillates = random.whole(0, 1) == 0;
    for (const double zero : zeros) crossings.push_back({oscillates ? hopf : branch, zero});
    if (!oscillates) {
      reactions.push_back(fmt::format("({0})*{1} - {1}^3", rate, y));
      return;
    }
    const std::string z = fmt::format("Y{}", reactions.size() + 1);
    const double frequency = random.real(0.3, 2);
    // A uniform state takes Euler steps, which this keeps on the unit circle.
    const std::string growth = fmt::format(
        "{} - {}", rate, (1 - std::sqrt(1 - std::pow(time_step * frequency, 2))) / time_step);
    reactions.push_back(fmt::format("({0})*{1} - {3}*{2} - {1}^3", growth, y, z, frequency));
    reactions.push_back(fmt::format("({0})*{2} + {3}*{1} - {2}^3", growth, y, z, frequency));
  }
};

/// Beside a plain branch: two crossings in opposite directions, or one that comes back.
Bystanders close_crossings(Random& random) {
  Bystanders found;
  const double gap = decades(random, -2.7, -0.7);
  if (random.whole(0, 1) == 0) {
    found.add(random, fmt::format("{} - P^2", gap * gap), {-gap, gap});
  } else {
    found.add(random, fmt::format("P + {}", gap), {-gap});
    found.add(random, fmt::format("{}*({} - P)", random.real(0.5, 2), gap), {gap});
  }
  return found;
}

}  // namespace

NormalForm random_normal_form(unsigned seed) {
  using Family = std::pair<const char*, Scalar (*)(Random&, double, double)>;
  static constexpr std::array families{Family{"fold", one_fold},
                                       Family{"start on a fold", from_a_fold},
                                       Family{"two folds", two_folds},
                                       Family{"pitchfork", through_pitchfork},
                                       Family{"side branch", from_side_branch},
                                       Family{"transcritical", transcritical},
                                       Family{"imperfect pitchfork", imperfect_pitchfork},
                                       Family{"imperfect crossing", imperfect_crossing}};
  Random random(seed);
  const double left = -random.real(0.3, 1);
  const double right = random.real(0.3, 1);
  const std::size_t number = seed % (families.size() + 2);
  const bool has_family = number < families.size();
  Scalar scalar = has_family ? families.at(number).second(random, left, right)
                             : Scalar{"P - X", left, left, right, {}, right};
  Bystanders others;
  if (!has_family) {
    others = close_crossings(random);
    scalar.expected = others.crossings;
  } else if (!scalar.returns && !scalar.starts_on_first && random.whole(0, 1) == 0) {
    const double place = random.real(0.5, 0.9) * right;
    others.add(random, fmt::format("P - {}", place), {place});
    scalar.expected.push_back(others.crossings.front());
  }

  NormalForm form{.family = has_family ? families.at(number).first : "close crossings",
                  .starts_on_first = scalar.starts_on_first,
                  .parameter_unit = decades(random, -12, 12) * (random.whole(0, 1) == 0 ? 1 : -1),
                  .field_unit = decades(random, -12, 12)};
  const double rate = form.rate_unit = decades(random, -4, 4);
  const double length = decades(random, -3, 3);
  const double level = random.whole(0, 1) * random.real(-2, 2);
  const double origin = random.whole(0, 1) * random.real(-2, 2);
  const auto parameter = [&](double p) { return (origin + p) * form.parameter_unit; };

  // The slowest pattern decays at ten times the rate, so the state stays uniform.
  const double dx = length / 16;
  form.case_text = fmt::format(
      "[parameters]\np = {:.17e}\n[lattice]\nlength = '{}'\ndx = '{}'\ndt = '{}'\n[wave]\nspeed = "
      "'none'\n",
      parameter(scalar.from), length, dx, time_step / rate);
  Vector units{form.field_unit};
  others.reactions.insert(others.reactions.begin(), scalar.reaction);
  for (std::size_t f = 1; f < others.reactions.size(); ++f)
    units.push_back(decades(random, -12, 12));
  for (std::size_t f = 0; f < units.size(); ++f) {
    std::string reaction = others.reactions[f];
    replace_all(reaction, "P", fmt::format("(p/({}) - ({}))", form.parameter_unit, origin));
    replace_all(reaction, "X", fmt::format("(u0/{} - ({}))", units[0], level));
    for (std::size_t k = 1; k < units.size(); ++k)
      replace_all(reaction, fmt::format("Y{}", k - 1), fmt::format("(u{}/{})", k, units[k]));
    form.case_text += fmt::format(
        "[[field]]\nname = 'u{}'\ndiffusion = '{}'\nreaction = '{}*({})'\nguess = '{}'\n", f,
        rate * length * length * (1 + 0.2 * random.whole(0, 1)), rate * units[f], reaction,
        f == 0 ? (level + scalar.first) * units[0] : 0);
  }

  form.options = {
      .parameter = "p", .to = parameter(scalar.to), .step = decades(random, -1.8, -0.4)};
  if (!others.crossings.empty() || random.whole(0, 1) == 0)
    form.options.stability = StabilityOptions();
  for (const auto& [type, p] : scalar.expected) form.expected.push_back({type, parameter(p)});
  form.last_parameter = parameter(scalar.returns ? scalar.from : scalar.to);
  form.last_value = (level + scalar.last) * form.field_unit;
  return form;
}

}  // namespace shiftback

#include <shiftback/start/stimuli.hpp>

#include <shiftback/error/error.hpp>
#include <shiftback/start/implicit_step.hpp>

#include <cmath>
#include <optional>

namespace shiftback {
namespace {

/// The powers of two between which the size of a field is sought.
constexpr int widest_power = 120;

Vector raised(Vector values, Index field, double amount) {
  values[field] += amount;
  return values;
}

/// The least change of a field at which a reaction that was linear in it ceases to be.
std::optional<double> end_of_linearity(RoughPde& kinetics, const Vector& rest, Index field,
                                       int sign) {
  const Vector base = kinetics.rate(rest, 0);
  const BandMatrix jacobian = kinetics.jacobian(rest, 0);
  constexpr double above_rounding = 1e-9;
  std::vector<bool> was_linear(rest.size());
  for (int power = -widest_power; power <= widest_power; ++power) {
    const double amount = std::ldexp(sign, power);
    if (std::abs(amount) < above_rounding * std::abs(rest[field])) continue;
    const Vector rate = kinetics.rate(raised(rest, field, amount), 0);
    for (Index f = 0; f < std::ssize(rest); ++f) {
      const double miss = std::abs((rate[f] - base[f]) / (jacobian(f, field) * amount) - 1);
      if (was_linear[f] && !(miss < 0.3)) return std::abs(amount);
      was_linear[f] = was_linear[f] || miss < 1e-4;
    }
  }
  return std::nullopt;
}

/// The same by the rates of disturbances, which also shows terms that are products, or of higher
/// order: where the growth has changed by much or, if nothing happens at rest, well before its
/// peak.
std::optional<double> change_of_rates(RoughPde& kinetics, const Vector& rest, Index field,
                                      int sign) {
  const LocalRates at_rest(kinetics, rest);
  double peak = 0;
  for (int power = -widest_power; power <= widest_power; ++power) {
    const double amount = std::ldexp(1, power);
    const LocalRates rates(kinetics, raised(rest, field, sign * amount));
    if (at_rest.fastest > 0 &&
        std::abs(rates.growth - at_rest.growth) + std::abs(rates.fastest - at_rest.fastest) >
            0.3 * at_rest.fastest)
      return amount;
    if (at_rest.fastest == 0 && rates.growth < peak / 2 && peak > 0) return amount / 32;
    peak = std::max(peak, rates.growth);
  }
  return std::nullopt;
}

/// The least change that sets off any reaction, as where those have a threshold.
std::optional<double> onset_of_reactions(RoughPde& kinetics, const Vector& rest, Index field,
                                         int sign) {
  const Vector base = kinetics.rate(rest, 0);
  for (int power = -widest_power; power <= widest_power; ++power) {
    const double amount = std::ldexp(1, power);
    if (kinetics.rate(raised(rest, field, sign * amount), 0) != base) return amount;
  }
  return std::nullopt;
}

/// The course of the kinetics from one state.
struct Course {
  Vector end;
  Vector ranges;      ///< the largest distance of each field from rest
  double height = 0;  ///< that of the raised field, on its side
  double pace = 0;    ///< the largest rate of change, relative to the ranges
  bool has_settled = false;
};

/// A state that keeps oscillating is taken to its centre by steps that are ever less exact.
std::optional<Course> course_from(RoughPde& kinetics, const Vector& rest, Index field,
                                  double amount) try {
  constexpr int most_steps = 1500;
  constexpr int steps_per_tolerance = 250;
  constexpr int quiet_steps = 6;
  constexpr double blow_up = 1e8;
  ImplicitStepper stepper{.state = raised(rest, field, amount)};
  Course course{.ranges = raised(Vector(rest.size()), field, std::abs(amount)),
                .height = std::abs(amount)};
  const double rate = std::max(LocalRates(kinetics, stepper.state).fastest,
                               std::abs(kinetics.rate(stepper.state, 0)[field] / amount));
  if (!(rate > 0))
    return std::isnan(rate)
               ? std::nullopt
               : std::optional(Course{stepper.state, course.ranges, course.height, 0, true});
  stepper.length = 0.01 / rate;
  for (int step = 1, quiet = 0; step <= most_steps && !course.has_settled; ++step) {
    const double before = stepper.time;
    const double change = stepper.step(kinetics, course.ranges);
    for (std::size_t f = 0; f < rest.size(); ++f)
      course.ranges[f] = std::max(course.ranges[f], std::abs(stepper.state[f] - rest[f]));
    course.height =
        std::max(course.height, std::copysign(1.0, amount) * (stepper.state[field] - rest[field]));
    course.pace = std::max(course.pace, change / (stepper.time - before));
    if (course.ranges[field] > blow_up * std::abs(amount)) return std::nullopt;
    quiet = change < 1e-7 ? quiet + 1 : 0;
    course.has_settled = quiet == quiet_steps;
    if (step % steps_per_tolerance == 0) stepper.tolerance *= 2;
  }
  course.end = std::move(stepper.state);
  return course;
} catch (const ComputationError&) {
  return std::nullopt;
}

/// Whether a course ends in a state that a front can join to rest. One that a line of steady states
/// joins to it is only what a stimulus has used up, unless that stimulus grew.
bool ends_elsewhere(RoughPde& kinetics, const Vector& rest, const Course& course, bool has_grown) {
  constexpr double least_distance = 1e-3;
  constexpr double share_of_way = 0.37;
  Vector between = rest;
  add_scaled(between, share_of_way, difference(course.end, rest));
  const Vector rate = kinetics.rate(between, 0);
  bool is_far = false;
  bool is_apart = has_grown;
  for (std::size_t f = 0; f < rest.size(); ++f) {
    is_far = is_far || std::abs(course.end[f] - rest[f]) > least_distance * course.ranges[f];
    is_apart = is_apart || std::abs(rate[f]) > 1e-5 * course.pace * course.ranges[f];
  }
  return course.has_settled && course.pace > 0 && is_far && is_apart;
}

}  // namespace

std::vector<Stimulus> stimuli_of(RoughPde& kinetics, const Vector& rest, Index field, int sign) {
  constexpr int most_rises = 40;
  constexpr int rises_after_growth = 8;
  constexpr int most_failures = 10;  // in a row; a weak stimulus may ignite too slowly to follow
  constexpr double least_gain = 1.05;
  double size = std::min(end_of_linearity(kinetics, rest, field, sign).value_or(HUGE_VAL),
                         change_of_rates(kinetics, rest, field, sign).value_or(HUGE_VAL));
  if (!std::isfinite(size))
    size = onset_of_reactions(kinetics, rest, field, sign).value_or(HUGE_VAL);
  const double first = size / 4;
  std::vector<Stimulus> found;
  if (!std::isfinite(first)) return found;

  std::optional<Course> highest;
  Vector outcome = rest;
  for (int rise = 0, last = most_rises, failures = 0; rise <= last && failures < most_failures;
       ++rise) {
    const double amount = first * std::pow(2, rise / 2.0);
    const auto course = course_from(kinetics, rest, field, sign * amount);
    failures = course ? 0 : failures + 1;
    if (!course) continue;
    const bool has_grown = course->height > least_gain * amount;
    if (ends_elsewhere(kinetics, rest, *course, has_grown)) {
      // An end sets nothing off if the raised field is used up in it, or if it is itself unstable.
      if (sign * (course->end[field] - rest[field]) > course->height / 2 &&
          LocalRates(kinetics, course->end).steady_growth <= 1e-3 * course->pace) {
        found.push_back({course->end, course->end, course->ranges, true});
      }
      highest = course;
      outcome = course->end;
      break;
    }
    if (!has_grown) continue;
    last = rise + rises_after_growth;
    if (!highest || course->height > highest->height) highest = course;
  }
  for (const double strength : {1, 2, 4}) {
    if (highest)
      found.push_back(
          {raised(rest, field, sign * strength * highest->height), outcome, highest->ranges});
  }
  return found;
}

}  // namespace shiftback

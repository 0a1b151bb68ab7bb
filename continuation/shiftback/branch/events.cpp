#include <shiftback/branch/events.hpp>

#include <shiftback/algebra/zero.hpp>
#include <shiftback/wave/closure.hpp>

namespace shiftback {

std::vector<Event> events_passed(std::vector<Event> events, const Solution& from,
                                 const Solution& to) {
  const auto fraction = [&](Event event) {
    const double first = from.point.end()[-event.entry];
    return (event.value - first) / (to.point.end()[-event.entry] - first);
  };
  std::erase_if(events,
                [&](Event event) { return !(fraction(event) > 0 && fraction(event) <= 1); });
  std::ranges::stable_sort(events, {}, fraction);
  const auto coincide = [&](Event a, Event b) { return fraction(a) == fraction(b); };
  events.erase(std::unique(events.begin(), events.end(), coincide), events.end());
  return events;
}

std::optional<double> critical_crossing(const WaveProblem& problem, const std::string& parameter,
                                        const Wave& from, const Wave& to) {
  if (parameter == speed_name) return from.critical_speed;
  const Speed speed = problem.wave.speed;
  if (speed.rule != Speed::Rule::prescribed || !from.critical_speed || !to.critical_speed)
    return std::nullopt;
  const std::pair excess{speed.value - *from.critical_speed, speed.value - *to.critical_speed};
  if (!have_opposite_signs(excess.first, excess.second)) return std::nullopt;
  const auto excess_at = [&](double value) {
    return speed.value -
           linear_spreading(problem, from.parameters.with(parameter, value)).value().speed;
  };
  const std::pair values{from.parameters[parameter], to.parameters[parameter]};
  return find_zero(excess_at, values, excess, 1e-11 * std::abs(values.second - values.first));
}

}  // namespace shiftback

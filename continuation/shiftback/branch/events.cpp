#include <shiftback/branch/events.hpp>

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

}  // namespace shiftback

#include <shiftback/branch/marks.hpp>

#include <shiftback/algebra/zero.hpp>
#include <shiftback/wave/closure.hpp>

namespace shiftback {

std::vector<Mark> marks_passed(std::vector<Mark> marks, const Solution& from, const Solution& to) {
  const auto fraction = [&](Mark mark) {
    const double first = from.point.end()[-mark.entry];
    return (mark.value - first) / (to.point.end()[-mark.entry] - first);
  };
  std::erase_if(marks, [&](Mark mark) { return !(fraction(mark) > 0 && fraction(mark) <= 1); });
  std::ranges::stable_sort(marks, {}, fraction);
  const auto coincide = [&](Mark a, Mark b) { return fraction(a) == fraction(b); };
  marks.erase(std::unique(marks.begin(), marks.end(), coincide), marks.end());
  return marks;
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

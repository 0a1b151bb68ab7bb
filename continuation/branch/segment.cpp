#include <shiftback/branch/segment.hpp>

#include <boost/math/tools/toms748_solve.hpp>

namespace shiftback {

double find_zero(const std::function<double(double)>& function, std::pair<double, double> interval,
                 std::pair<double, double> values, double tolerance) {
  if (interval.first > interval.second) {
    std::swap(interval.first, interval.second);
    std::swap(values.first, values.second);
  }
  std::uintmax_t evaluations = 60;
  const auto [low, high] = boost::math::tools::toms748_solve(
      function, interval.first, interval.second, values.first, values.second,
      [=](double a, double b) { return std::abs(a - b) <= tolerance; }, evaluations);
  return (low + high) / 2;
}

Segment::Segment(Corrector& corrector, const CurvePoint& from, const CurvePoint& to)
    : corrector_(corrector),
      from_(from),
      to_(to),
      length_(from.distance_to(to.point)),
      end_speed_(length_ / from.inner_product(from.tangent, to.tangent)) {}

double Segment::interpolate(double fraction, std::size_t entry) const {
  const double t = fraction;
  const double rise = to_.point[entry] - from_.point[entry];
  return from_.point[entry] + t * t * (3 - 2 * t) * rise +
         t * (1 - t) *
             ((1 - t) * length_ * from_.tangent[entry] - t * end_speed_ * to_.tangent[entry]);
}

Vector Segment::interpolate(double fraction) const {
  Vector point(from_.point.size());
  for (std::size_t i = 0; i < point.size(); ++i) point[i] = interpolate(fraction, i);
  return point;
}

CurvePoint Segment::locate(const std::function<double(const CurvePoint&)>& test) const {
  const auto point_at = [&](double fraction) {
    return corrector_.with_tangent(corrector_.along(from_, interpolate(fraction)), from_.normal());
  };
  return point_at(find_zero([&](double fraction) { return test(point_at(fraction)); }, {0, 1},
                            {test(from_), test(to_)}, 1e-5));
}

Solution Segment::at_parameter(double value) const {
  const std::size_t last = from_.point.size() - 1;
  Vector guess =
      interpolate(find_zero([&](double fraction) { return interpolate(fraction, last) - value; },
                            {0, 1}, {from_.parameter() - value, to_.parameter() - value}, 1e-12));
  guess.back() = value;
  return corrector_.at_parameter(std::move(guess));
}

}  // namespace shiftback

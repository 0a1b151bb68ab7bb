#include <shiftback/algebra/zero.hpp>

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

}  // namespace shiftback

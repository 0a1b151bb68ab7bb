#include <shiftback/mesh/richardson.hpp>

#include <shiftback/algebra/zero.hpp>

#include <cmath>

namespace shiftback {
namespace {

/// The value at dx = 0 of the line in dx^2 through two.
double extrapolated(double coarse, double fine, double ratio) {
  return fine + (fine - coarse) / (ratio * ratio - 1);
}

}  // namespace

double Richardson::limit_of_finest() const {
  return extrapolated(values[1], values[2], dx[1] / dx[2]);
}

double Richardson::limit() const {
  return extrapolated(extrapolated(values[0], values[1], dx[0] / dx[1]), limit_of_finest(),
                      dx[0] / dx[2]);
}

double Richardson::error() const {
  return std::abs(limit_of_finest() - extrapolated(values[0], values[1], dx[0] / dx[1]));
}

double Richardson::order() const {
  constexpr double least = 0.01;
  constexpr double most = 10;
  const double ratio = (values[0] - values[1]) / (values[1] - values[2]);
  const auto excess = [&](double power) {
    return (std::pow(dx[0] / dx[1], power) - 1) / (1 - std::pow(dx[2] / dx[1], power)) - ratio;
  };
  if (!(excess(least) < 0)) return 0;
  if (excess(most) <= 0) return most;
  return find_zero(excess, {least, most}, {excess(least), excess(most)}, 1e-6);
}

}  // namespace shiftback

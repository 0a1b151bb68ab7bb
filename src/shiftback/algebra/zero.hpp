#pragma once

#include <functional>

namespace shiftback {

inline bool have_opposite_signs(double a, double b) { return (a < 0 && b > 0) || (a > 0 && b < 0); }

/// A zero of `function`, which has the given values of opposite sign at the ends of an interval, to
/// within `tolerance`.
double find_zero(const std::function<double(double)>& function, std::pair<double, double> interval,
                 std::pair<double, double> values, double tolerance);

}  // namespace shiftback

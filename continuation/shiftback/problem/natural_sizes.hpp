#pragma once

#include <shiftback/problem/problem.hpp>

namespace shiftback {

/// A field that is zero, or next to it, does not show its scale. Its reactions do: this changes the
/// `given` sizes of such fields by powers of ten, to the largest disturbances of a uniform state
/// that leave the rates of change moderate beside `rate`. A field that stays linear at any size
/// does not grow.
Vector natural_sizes(const WaveProblem& problem, const Parameters& parameters, const Vector& values,
                     const Vector& given, const std::vector<Index>& fields, double rate);

}  // namespace shiftback

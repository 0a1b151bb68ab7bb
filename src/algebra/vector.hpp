#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <functional>
#include <numeric>
#include <span>
#include <vector>

namespace shiftback {

/// Signed, because stencils reach past both ends of an array.
using Index = std::ptrdiff_t;
using Complex = std::complex<double>;
using Vector = std::vector<double>;
using Span = std::span<double>;
using ConstSpan = std::span<const double>;

/// A matrix that is known only by its products. Input and output never overlap.
using LinearMap = std::function<void(ConstSpan in, Span out)>;

inline double dot(ConstSpan a, ConstSpan b) {
  return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0);
}

inline double norm(ConstSpan a) { return std::sqrt(dot(a, a)); }

/// The largest absolute entry; NaN if any entry is.
inline double max_norm(ConstSpan a) {
  double largest = 0;
  for (const double entry : a) {
    if (std::isnan(entry)) return entry;
    largest = std::max(largest, std::abs(entry));
  }
  return largest;
}

/// y += factor * x, over the length of x.
inline void add_scaled(Span y, double factor, ConstSpan x) {
  for (std::size_t i = 0; i < x.size(); ++i) y[i] += factor * x[i];
}

inline void scale(Span y, double factor) {
  for (double& entry : y) entry *= factor;
}

inline Vector difference(ConstSpan a, ConstSpan b) {
  Vector result(a.begin(), a.end());
  add_scaled(result, -1, b);
  return result;
}

/// The real and the imaginary parts.
inline std::pair<Vector, Vector> parts_of(const std::vector<Complex>& values) {
  std::pair<Vector, Vector> parts;
  for (const Complex value : values) {
    parts.first.push_back(value.real());
    parts.second.push_back(value.imag());
  }
  return parts;
}

inline Complex nearest(const std::vector<Complex>& values, Complex target) {
  return std::ranges::min(values, {}, [&](Complex value) { return std::norm(value - target); });
}

}  // namespace shiftback

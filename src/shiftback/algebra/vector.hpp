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

/// The inverse of a matrix, from its factors.
struct Inverse : LinearMap {
  int sign = 0;  ///< of the determinant; 0 if the factors do not tell
};

/// Over the length of a.
double dot(ConstSpan a, ConstSpan b);

inline double norm(ConstSpan a) { return std::sqrt(dot(a, a)); }

/// The largest absolute entry; NaN if any entry is.
double max_norm(ConstSpan a);

/// y += factor * x, over the length of x.
void add_scaled(Span y, double factor, ConstSpan x);

void scale(Span y, double factor);

inline Vector difference(ConstSpan a, ConstSpan b) {
  Vector result(a.begin(), a.end());
  add_scaled(result, -1, b);
  return result;
}

/// The real and the imaginary parts.
inline std::pair<Vector, Vector> parts_of(const std::vector<Complex>& values) {
  std::pair parts{Vector(values.size()), Vector(values.size())};
  for (std::size_t i = 0; i < values.size(); ++i) {
    parts.first[i] = values[i].real();
    parts.second[i] = values[i].imag();
  }
  return parts;
}

inline Complex nearest(const std::vector<Complex>& values, Complex target) {
  return std::ranges::min(values, {}, [&](Complex value) { return std::norm(value - target); });
}

}  // namespace shiftback

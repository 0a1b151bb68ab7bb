#include <shiftback/algebra/vector.hpp>

#include <shiftback/algebra/kernels.hpp>

namespace shiftback {

double dot(ConstSpan a, ConstSpan b) { return kernels::dot(a.data(), b.data(), std::ssize(a)); }

double max_norm(ConstSpan a) { return kernels::largest_magnitude(a.data(), std::ssize(a)); }

void add_scaled(Span y, double factor, ConstSpan x) {
  kernels::combine(factor, x.data(), 1, y.data(), y.data(), std::ssize(x));
}

void scale(Span y, double factor) { kernels::scale(factor, y.data(), y.data(), std::ssize(y)); }

}  // namespace shiftback

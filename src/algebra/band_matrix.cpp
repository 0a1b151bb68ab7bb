#include <shiftback/algebra/band_matrix.hpp>

namespace shiftback {

void BandMatrix::multiply(ConstSpan x, Span product) const {
  for (Index row = 0; row < size_; ++row) {
    const Index first = begin(row);
    product[row] =
        dot(ConstSpan(entries_).subspan(position(row, first), end(row) - first), x.subspan(first));
  }
}

BandMatrix combine(double a, const BandMatrix& first, double b, const BandMatrix& second) {
  BandMatrix sum(first.size(), std::max(first.lower(), second.lower()),
                 std::max(first.upper(), second.upper()));
  for (Index i = 0; i < sum.size(); ++i) {
    for (Index j = first.begin(i); j < first.end(i); ++j) sum(i, j) = a * first(i, j);
    for (Index j = second.begin(i); j < second.end(i); ++j) sum(i, j) += b * second(i, j);
  }
  return sum;
}

BandMatrix product(const BandMatrix& left, const BandMatrix& right) {
  BandMatrix result(left.size(), left.lower() + right.lower(), left.upper() + right.upper());
  for (Index i = 0; i < left.size(); ++i) {
    for (Index k = left.begin(i); k < left.end(i); ++k) {
      const double factor = left(i, k);
      if (factor == 0) continue;
      for (Index j = right.begin(k); j < right.end(k); ++j) result(i, j) += factor * right(k, j);
    }
  }
  return result;
}

}  // namespace shiftback

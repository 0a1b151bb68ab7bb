#include <shiftback/algebra/kernels.hpp>

#include <array>

// Highway includes this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "shiftback/algebra/kernels.cpp"
#include <hwy/foreach_target.h>

#include <hwy/contrib/math/math-inl.h>

#include <shiftback/algebra/lanes.hpp>

HWY_BEFORE_NAMESPACE();
namespace shiftback::kernels::HWY_NAMESPACE {  // NOLINT(readability-identifier-naming)

template <class Function>
HWY_INLINE void map(const double* a, const double* b, double* result, Index count,
                    Function function) {
  for_sites(count, [=](auto d, Index i) HWY_ATTR {
    hn::StoreU(function(d, hn::LoadU(d, a + i), hn::LoadU(d, b + i)), d, result + i);
  });
}

const char* instruction_set() { return hwy::TargetName(HWY_TARGET); }

void add(const double* a, const double* b, double* result, Index count) {
  map(a, b, result, count, [](auto, auto x, auto y) HWY_ATTR { return hn::Add(x, y); });
}

void subtract(const double* a, const double* b, double* result, Index count) {
  map(a, b, result, count, [](auto, auto x, auto y) HWY_ATTR { return hn::Sub(x, y); });
}

void multiply(const double* a, const double* b, double* result, Index count) {
  map(a, b, result, count, [](auto, auto x, auto y) HWY_ATTR { return hn::Mul(x, y); });
}

void divide(const double* a, const double* b, double* result, Index count) {
  map(a, b, result, count, [](auto, auto x, auto y) HWY_ATTR { return hn::Div(x, y); });
}

void absolute(const double* a, const double* b, double* result, Index count) {
  map(a, b, result, count, [](auto, auto x, auto) HWY_ATTR { return hn::Abs(x); });
}

void sign(const double* a, const double* b, double* result, Index count) {
  map(a, b, result, count, [](auto d, auto x, auto) HWY_ATTR {
    return hn::IfThenElse(hn::Gt(hn::Abs(x), hn::Zero(d)), hn::CopySign(hn::Set(d, 1.0), x), x);
  });
}

void exponential(const double* a, const double* b, double* result, Index count) {
  map(a, b, result, count, [](auto d, auto x, auto) HWY_ATTR {
    // Highway's is exact to the last digit up to 706. The factor takes it on to overflow.
    const auto top = hn::Set(d, 700.0);
    const auto inside = hn::Min(hn::Max(x, hn::Set(d, -800.0)), top);
    auto value = hn::Exp(d, inside);
    if (!hn::AllFalse(d, hn::Gt(x, top)))
      value = hn::Mul(value, hn::Exp(d, hn::Min(hn::Sub(hn::Max(x, top), top), top)));
    return hn::IfThenElse(hn::Eq(x, x), value, x);
  });
}

void multiply_or_zero(const double* a, const double* b, double* result, Index count) {
  map(a, b, result, count, [](auto d, auto x, auto y) HWY_ATTR {
    return hn::IfThenZeroElse(hn::Or(hn::Eq(x, hn::Zero(d)), hn::Eq(y, hn::Zero(d))),
                              hn::Mul(x, y));
  });
}

void multiply_add(const double* a, const double* b, double* result, Index count) {
  for_sites(count, [=](auto d, Index i) HWY_ATTR {
    hn::StoreU(hn::MulAdd(hn::LoadU(d, a + i), hn::LoadU(d, b + i), hn::LoadU(d, result + i)), d,
               result + i);
  });
}

void scaled_difference(double factor, const double* a, const double* b, double* result,
                       Index count) {
  map(a, b, result, count,
      [=](auto d, auto x, auto y) HWY_ATTR { return hn::Mul(hn::Set(d, factor), hn::Sub(x, y)); });
}

void scale(double factor, const double* a, double* result, Index count) {
  map(a, a, result, count,
      [=](auto d, auto x, auto) HWY_ATTR { return hn::Mul(hn::Set(d, factor), x); });
}

void combine(double alpha, const double* a, double beta, const double* b, double* result,
             Index count) {
  map(a, b, result, count, [=](auto d, auto x, auto y) HWY_ATTR {
    return hn::MulAdd(hn::Set(d, alpha), x, hn::Mul(hn::Set(d, beta), y));
  });
}

void add_terms(std::span<const Term> terms, double* result, Index count) {
  // Four at a time, which spares most of the stores.
  for (; terms.size() >= 4; terms = terms.subspan(4)) {
    for_sites(count, [=, four = std::array{terms[0], terms[1], terms[2], terms[3]}](
                         auto d, Index i) HWY_ATTR {
      auto sum = hn::LoadU(d, result + i);
      for (const Term& term : four)
        sum = hn::MulAdd(hn::Set(d, term.factor), hn::LoadU(d, term.a + i), sum);
      hn::StoreU(sum, d, result + i);
    });
  }
  for (const Term& term : terms) combine(term.factor, term.a, 1, result, result, count);
}

void sum_products(std::span<const Product> products, double* result, Index count, Index upcoming) {
  if (products.empty()) std::fill_n(result, count, 0.0);
  for (const Product& product : products) {
    for_sites(
        count, [=, p = product, is_first = &product == products.data()](auto d, Index i) HWY_ATTR {
          auto value = hn::Mul(hn::Set(d, p.factor), hn::LoadU(d, p.a + i));
          if (p.b != nullptr) {
            __builtin_prefetch(p.b + i + upcoming, 0, 2);
            value = hn::Mul(value, hn::LoadU(d, p.b + i));
          }
          hn::StoreU(is_first ? value : hn::Add(value, hn::LoadU(d, result + i)), d, result + i);
        });
  }
}

void correlate(ConstSpan weights, const double* a, double* result, Index count) {
  for_sites(count, [=](auto d, Index i) HWY_ATTR {
    auto sum = hn::Zero(d);
    for (std::size_t k = 0; k < weights.size(); ++k)
      sum = hn::MulAdd(hn::Set(d, weights[k]), hn::LoadU(d, a + i + k), sum);
    hn::StoreU(sum, d, result + i);
  });
}

/// Of term(lanes, i) over all sites.
template <class Term>
HWY_INLINE double sum_of(Index count, Term term) {
  const hn::ScalableTag<double> d;
  const auto width = static_cast<Index>(hn::Lanes(d));
  // Two sums, since each addition waits for the one before.
  auto even = hn::Zero(d);
  auto odd = hn::Zero(d);
  Index i = 0;
  for (; i + 2 * width <= count; i += 2 * width) {
    even = hn::Add(even, term(d, i));
    odd = hn::Add(odd, term(d, i + width));
  }
  double sum = hn::GetLane(hn::SumOfLanes(d, hn::Add(even, odd)));
  for (; i < count; ++i) sum += hn::GetLane(term(hn::CappedTag<double, 1>(), i));
  return sum;
}

double dot(const double* a, const double* b, Index count) {
  return sum_of(count, [=](auto d, Index i)
                           HWY_ATTR { return hn::Mul(hn::LoadU(d, a + i), hn::LoadU(d, b + i)); });
}

double weighted_dot(const double* weights, const double* a, const double* b, Index count) {
  return sum_of(count, [=](auto d, Index i) HWY_ATTR {
    return hn::Mul(hn::Mul(hn::LoadU(d, weights + i), hn::LoadU(d, a + i)), hn::LoadU(d, b + i));
  });
}

double largest_magnitude(const double* a, Index count) {
  const hn::ScalableTag<double> d;
  const auto width = static_cast<Index>(hn::Lanes(d));
  auto largest = hn::Zero(d);
  Index i = 0;
  for (; i + width <= count; i += width) {
    const auto x = hn::LoadU(d, a + i);
    if (!hn::AllTrue(d, hn::Eq(x, x))) return NAN;
    largest = hn::Max(largest, hn::Abs(x));
  }
  double result = hn::GetLane(hn::MaxOfLanes(d, largest));
  for (; i < count; ++i) {
    if (std::isnan(a[i])) return NAN;
    result = std::max(result, std::abs(a[i]));
  }
  return result;
}

Extremes extremes(const double* a, Index count) {
  const hn::ScalableTag<double> d;
  const auto width = static_cast<Index>(hn::Lanes(d));
  auto min = hn::Set(d, a[0]);
  auto max = min;
  auto step = hn::Zero(d);
  Index i = 1;
  for (; i + width <= count; i += width) {
    const auto x = hn::LoadU(d, a + i);
    min = hn::Min(min, x);
    max = hn::Max(max, x);
    step = hn::Max(step, hn::Abs(hn::Sub(x, hn::LoadU(d, a + i - 1))));
  }
  Extremes result{hn::GetLane(hn::MinOfLanes(d, min)), hn::GetLane(hn::MaxOfLanes(d, max)),
                  hn::GetLane(hn::MaxOfLanes(d, step))};
  for (; i < count; ++i) {
    result = {std::min(result.min, a[i]), std::max(result.max, a[i]),
              std::max(result.step, std::abs(a[i] - a[i - 1]))};
  }
  return result;
}

void scale_lines(double factor, const double* a, double* result, Index count) {
  const Line d;
  for (Index k = 0; k < count; k += static_cast<Index>(hn::Lanes(d)))
    hn::StoreU(hn::Mul(hn::Set(d, factor), hn::LoadU(d, a + k)), d, result + k);
}

void eliminate(const double* pivot, const double* multipliers, std::span<double* const> rows,
               Index count) {
  const Line d;
  for (Index k = 0; k < count; k += static_cast<Index>(hn::Lanes(d))) {
    const auto above = hn::LoadU(d, pivot + k + 1);
    for (std::size_t r = 0; r < rows.size(); ++r) {
      hn::StoreU(hn::NegMulAdd(hn::Set(d, multipliers[r]), above, hn::LoadU(d, rows[r] + k + 1)), d,
                 rows[r] + k);
    }
  }
}

}  // namespace shiftback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace shiftback::kernels {

#define SHIFTBACK_ELEMENTWISE(name)                                                               \
  SHIFTBACK_DISPATCH(void, name, (const double* a, const double* b, double* result, Index count), \
                     (a, b, result, count))

SHIFTBACK_ELEMENTWISE(add)
SHIFTBACK_ELEMENTWISE(subtract)
SHIFTBACK_ELEMENTWISE(multiply)
SHIFTBACK_ELEMENTWISE(divide)
SHIFTBACK_ELEMENTWISE(absolute)
SHIFTBACK_ELEMENTWISE(sign)
SHIFTBACK_ELEMENTWISE(exponential)
SHIFTBACK_ELEMENTWISE(multiply_or_zero)
SHIFTBACK_ELEMENTWISE(multiply_add)

SHIFTBACK_DISPATCH(const char*, instruction_set, (), ())
SHIFTBACK_DISPATCH(void, scaled_difference,
                   (double factor, const double* a, const double* b, double* result, Index count),
                   (factor, a, b, result, count))
SHIFTBACK_DISPATCH(void, scale, (double factor, const double* a, double* result, Index count),
                   (factor, a, result, count))
SHIFTBACK_DISPATCH(void, combine,
                   (double alpha, const double* a, double beta, const double* b, double* result,
                    Index count),
                   (alpha, a, beta, b, result, count))
SHIFTBACK_DISPATCH(void, add_terms, (std::span<const Term> terms, double* result, Index count),
                   (terms, result, count))
SHIFTBACK_DISPATCH(void, sum_products,
                   (std::span<const Product> products, double* result, Index count, Index upcoming),
                   (products, result, count, upcoming))
SHIFTBACK_DISPATCH(void, correlate,
                   (ConstSpan weights, const double* a, double* result, Index count),
                   (weights, a, result, count))
SHIFTBACK_DISPATCH(double, dot, (const double* a, const double* b, Index count), (a, b, count))
SHIFTBACK_DISPATCH(double, weighted_dot,
                   (const double* weights, const double* a, const double* b, Index count),
                   (weights, a, b, count))
SHIFTBACK_DISPATCH(double, largest_magnitude, (const double* a, Index count), (a, count))
SHIFTBACK_DISPATCH(Extremes, extremes, (const double* a, Index count), (a, count))
SHIFTBACK_DISPATCH(void, scale_lines, (double factor, const double* a, double* result, Index count),
                   (factor, a, result, count))
SHIFTBACK_DISPATCH(void, eliminate,
                   (const double* pivot, const double* multipliers, std::span<double* const> rows,
                    Index count),
                   (pivot, multipliers, rows, count))
}  // namespace shiftback::kernels
#endif

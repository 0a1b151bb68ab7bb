#include <shiftback/algebra/kernels.hpp>

// Highway includes this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "shiftback/algebra/kernels.cpp"
#include <hwy/foreach_target.h>

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace shiftback::kernels::HWY_NAMESPACE {  // NOLINT(readability-identifier-naming)

namespace hn = hwy::HWY_NAMESPACE;

/// Calls body(lanes, i) for whole vectors, and for single sites at the end.
template <class Body>
HWY_INLINE void for_sites(Index count, Body body) {
  const hn::ScalableTag<double> wide;
  const auto width = static_cast<Index>(hn::Lanes(wide));
  Index i = 0;
  for (; i + width <= count; i += width) body(wide, i);
  for (; i < count; ++i) body(hn::CappedTag<double, 1>(), i);
}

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

template <class Tag>
HWY_INLINE auto even_part(Tag d, const Collision& c, Index i) {
  return hn::MulAdd(hn::Set(d, c.share), hn::LoadU(d, c.density + i),
                    hn::Mul(hn::Set(d, c.gain), hn::LoadU(d, c.reaction + i)));
}

void collide_pair(const Collision& collision, double* left, double* right, Index count) {
  for_sites(count, [=, c = collision](auto d, Index i) HWY_ATTR {
    auto to_left = even_part(d, c, i);
    auto to_right = to_left;
    if (c.flux != nullptr) {
      const auto odd = hn::Mul(hn::Set(d, c.push), hn::LoadU(d, c.flux + i));
      to_left = hn::Sub(to_left, odd);
      to_right = hn::Add(to_right, odd);
    }
    hn::StoreU(hn::MulAdd(hn::Set(d, c.keep), hn::LoadU(d, left + i), to_left), d, left + i);
    hn::StoreU(hn::MulAdd(hn::Set(d, c.keep), hn::LoadU(d, right + i), to_right), d, right + i);
  });
}

void collide_rest_and_sum(const Collision& collision, double* rest, const double* left,
                          const double* right, double* sum, Index count) {
  for_sites(count, [=, c = collision](auto d, Index i) HWY_ATTR {
    const auto staying = hn::MulAdd(hn::Set(d, c.keep), hn::LoadU(d, rest + i), even_part(d, c, i));
    hn::StoreU(staying, d, rest + i);
    hn::StoreU(hn::Add(staying, hn::Add(hn::LoadU(d, left + i), hn::LoadU(d, right + i))), d,
               sum + i);
  });
}

}  // namespace shiftback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace shiftback::kernels {

#define SHIFTBACK_ELEMENTWISE(name)                                          \
  HWY_EXPORT(name);                                                          \
  void name(const double* a, const double* b, double* result, Index count) { \
    HWY_DYNAMIC_DISPATCH(name)(a, b, result, count);                         \
  }

SHIFTBACK_ELEMENTWISE(add)
SHIFTBACK_ELEMENTWISE(subtract)
SHIFTBACK_ELEMENTWISE(multiply)
SHIFTBACK_ELEMENTWISE(divide)
SHIFTBACK_ELEMENTWISE(absolute)
SHIFTBACK_ELEMENTWISE(sign)
SHIFTBACK_ELEMENTWISE(exponential)
SHIFTBACK_ELEMENTWISE(multiply_or_zero)
SHIFTBACK_ELEMENTWISE(multiply_add)

HWY_EXPORT(instruction_set);
const char* instruction_set() { return HWY_DYNAMIC_DISPATCH(instruction_set)(); }

HWY_EXPORT(scaled_difference);
void scaled_difference(double factor, const double* a, const double* b, double* result,
                       Index count) {
  HWY_DYNAMIC_DISPATCH(scaled_difference)(factor, a, b, result, count);
}

HWY_EXPORT(collide_pair);
void collide_pair(const Collision& collision, double* left, double* right, Index count) {
  HWY_DYNAMIC_DISPATCH(collide_pair)(collision, left, right, count);
}

HWY_EXPORT(collide_rest_and_sum);
void collide_rest_and_sum(const Collision& collision, double* rest, const double* left,
                          const double* right, double* sum, Index count) {
  HWY_DYNAMIC_DISPATCH(collide_rest_and_sum)(collision, rest, left, right, sum, count);
}

}  // namespace shiftback::kernels
#endif

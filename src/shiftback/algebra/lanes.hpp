// What files of kernels share. Highway includes such a file once for each instruction set, and so
// this one too.
#if defined(SHIFTBACK_LANES) == defined(HWY_TARGET_TOGGLE)
#ifdef SHIFTBACK_LANES
#undef SHIFTBACK_LANES
#else
#define SHIFTBACK_LANES
#endif

#include <shiftback/algebra/vector.hpp>

#include <hwy/highway.h>

/// Defines a function that calls the best of its namesakes.
// NOLINTBEGIN(bugprone-macro-parentheses): the lists bring their own
#define SHIFTBACK_DISPATCH(Result, name, parameters, arguments) \
  HWY_EXPORT(name);                                             \
  Result name parameters { return HWY_DYNAMIC_DISPATCH(name) arguments; }
// NOLINTEND(bugprone-macro-parentheses)

HWY_BEFORE_NAMESPACE();
namespace shiftback::kernels::HWY_NAMESPACE {  // NOLINT(readability-identifier-naming)

namespace hn = hwy::HWY_NAMESPACE;

/// Vectors that are no longer than a cache line.
using Line = hn::CappedTag<double, 8>;

/// Calls body(lanes, i) for whole vectors, and for single sites at the end.
template <class Body>
HWY_INLINE void for_sites(Index count, Body body) {
  const hn::ScalableTag<double> wide;
  const auto width = static_cast<Index>(hn::Lanes(wide));
  Index i = 0;
  for (; i + width <= count; i += width) body(wide, i);
  for (; i < count; ++i) body(hn::CappedTag<double, 1>(), i);
}

}  // namespace shiftback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

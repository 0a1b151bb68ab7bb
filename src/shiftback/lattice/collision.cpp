#include <shiftback/lattice/collision.hpp>

#include <array>
#include <cstdint>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "shiftback/lattice/collision.cpp"
#include <hwy/foreach_target.h>

#include <shiftback/algebra/lanes.hpp>

HWY_BEFORE_NAMESPACE();
namespace shiftback::kernels::HWY_NAMESPACE {  // NOLINT(readability-identifier-naming)

template <class Tag>
HWY_INLINE auto even_part(Tag d, const Collision& c, Index i) {
  return hn::MulAdd(hn::Set(d, c.share), hn::LoadU(d, c.density + i),
                    hn::Mul(hn::Set(d, c.gain), hn::LoadU(d, c.reaction + i)));
}

/// Stores across two cache lines are slow, so the populations move within registers. The result of
/// a stretch is complete one round later, when done(i, left + right) hears of it.
template <bool has_flux, class Done>
HWY_INLINE void sweep_pair(const Collision c, double* left, double* right, Index count, Done done) {
  const Line d;
  const auto width = static_cast<Index>(hn::Lanes(d));
  std::array<std::int64_t, 10> lanes;
  for (Index k = 0; k < width + 2; ++k) lanes[k] = (k + width - 1) % width;
  const auto up = hn::SetTableIndices(d, lanes.data());
  const auto down = hn::SetTableIndices(d, lanes.data() + 2);
  const auto is_first = hn::FirstN(d, 1);
  const auto is_not_last = hn::FirstN(d, width - 1);

  auto left_before = hn::Zero(d);
  auto right_before = hn::Zero(d);
  auto arrived = hn::Zero(d);  // from the left, in the stretch before
  Index i = 0;
  const auto store = [&](auto left_here, auto right_here) HWY_ATTR {
    const auto from_right = hn::IfThenElse(is_not_last, left_before, left_here);
    hn::Store(from_right, d, left + i - width);
    if (i > 0) done(i - width, hn::Add(from_right, arrived));
    arrived = hn::IfThenElse(is_first, right_before, right_here);
    hn::Store(arrived, d, right + i);
    left_before = left_here;
    right_before = right_here;
  };
  for (; i < count; i += width) {
    auto to_left = even_part(d, c, i);
    auto to_right = to_left;
    if constexpr (has_flux) {
      to_left = hn::NegMulAdd(hn::Set(d, c.push), hn::Load(d, c.flux + i), to_left);
      to_right = hn::MulAdd(hn::Set(d, c.push), hn::Load(d, c.flux + i), to_right);
    }
    const auto keep = hn::Set(d, c.keep);
    store(hn::TableLookupLanes(hn::MulAdd(keep, hn::Load(d, left + i), to_left), down),
          hn::TableLookupLanes(hn::MulAdd(keep, hn::Load(d, right + i), to_right), up));
  }
  store(hn::Zero(d), hn::Zero(d));
}

template <class Done>
HWY_INLINE void sweep_pair(const Collision& c, double* left, double* right, Index count,
                           Done done) {
  if (c.flux != nullptr) return sweep_pair<true>(c, left, right, count, done);
  sweep_pair<false>(c, left, right, count, done);
}

void collide_and_stream(const Collision& collision, double* left, double* right, Index count) {
  sweep_pair(collision, left, right, count, [](Index, auto) HWY_ATTR {});
}

void collide_stream_and_sum(const Collision& collision, const Collision& at_rest, double* left,
                            double* rest, double* right, double* sum, Index count) {
  sweep_pair(collision, left, right, count, [=, c = at_rest](Index i, auto moving) HWY_ATTR {
    const Line d;
    const auto staying = hn::MulAdd(hn::Set(d, c.keep), hn::Load(d, rest + i), even_part(d, c, i));
    hn::Store(staying, d, rest + i);
    hn::Store(hn::Add(staying, moving), d, sum + i);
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

SHIFTBACK_DISPATCH(void, collide_and_stream,
                   (const Collision& collision, double* left, double* right, Index count),
                   (collision, left, right, count))
SHIFTBACK_DISPATCH(void, collide_stream_and_sum,
                   (const Collision& collision, const Collision& at_rest, double* left,
                    double* rest, double* right, double* sum, Index count),
                   (collision, at_rest, left, rest, right, sum, count))
SHIFTBACK_DISPATCH(void, collide_rest_and_sum,
                   (const Collision& collision, double* rest, const double* left,
                    const double* right, double* sum, Index count),
                   (collision, rest, left, right, sum, count))

}  // namespace shiftback::kernels
#endif

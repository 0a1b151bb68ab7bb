#include <shiftback/wave/front_position.hpp>

#include <shiftback/coarse/site_order.hpp>
#include <shiftback/map/shift.hpp>
#include <shiftback/result/measures.hpp>

namespace shiftback {

double front_position(const Layout& layout, ConstSpan state, Index f, Side leading, Rise which) {
  // Of the range. What is lower than the foremost rise is a ripple.
  const double least_crest = which == Rise::main ? 0.5 : 0.05;
  const Grid& grid = layout.grid;
  const SiteOrder order(layout, leading);
  const Measures whole = measure(layout, state, f, {0, grid.sites});
  const double ahead = whole.at(leading);
  Vector buffer;
  const Stretch window = layout.window();
  const ConstSpan profile = layout.widened(state, buffer).subspan(f * window.count);
  const auto at = [&](Index count) { return profile[order.site(count) - window.first]; };
  const auto height = [&](Index count) { return std::abs(at(count) - ahead); };
  const Index crest = order.last_where(grid.sites - 2, [&](Index count) {
    return height(count) >= least_crest * whole.range() && height(count - 1) <= height(count);
  });
  const double level = (ahead + layout.values_at(state, order.site(crest))[f]) / 2;
  const Index count =
      order.last_where(grid.sites - 2, [&](Index k) { return (at(k) < level) != (ahead < level); });

  double fraction = 0;
  if (const double rise = layout.own().contains(order.site(count)) ? at(count + 1) - at(count) : 0;
      rise != 0) {
    fraction = std::clamp((level - at(count)) / rise, 0.0, 1.0);
    // One correction by high-order interpolation takes the jitter of the sites out of the track.
    const Stencil stencil = shift_stencil(ShiftMethod::high_order, fraction);
    if (count + stencil.first >= 0 && count + stencil.last() < grid.sites) {
      double value = 0;
      for (Index k = stencil.first; k <= stencil.last(); ++k)
        value += stencil.weights[k - stencil.first] * at(count + k);
      fraction = std::clamp(fraction + (level - value) / rise, 0.0, 1.0);
    }
  }
  return grid.x(order.site(count)) + outward(leading) * layout.ranks().sum(fraction) * grid.dx;
}

}  // namespace shiftback

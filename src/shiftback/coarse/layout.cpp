#include <shiftback/coarse/layout.hpp>

#include <shiftback/algebra/kernels.hpp>
#include <shiftback/error/error.hpp>

#include <fmt/format.h>

namespace shiftback {

void Layout::interleave(ConstSpan state, Span by_site) const {
  for (Index f = 0; f < field_count(); ++f) {
    const ConstSpan values = field(state, f);
    for (Index i = 0; i < std::ssize(values); ++i) by_site[interleaved(f, i)] = values[i];
  }
}

void Layout::deinterleave(ConstSpan by_site, Span state) const {
  for (Index f = 0; f < field_count(); ++f) {
    const Span values = writable_field(state, f);
    for (Index i = 0; i < std::ssize(values); ++i) values[i] = by_site[interleaved(f, i)];
  }
}

Vector Layout::uniform(ConstSpan values) const {
  Vector state;
  for (const double value : values) state.insert(state.end(), own().count, value);
  return state;
}

Vector Layout::values_at(ConstSpan state, Index site) const {
  Vector values(field_count());
  for (Index f = 0; f < field_count() && own().contains(site); ++f)
    values[f] = state[position(f, site)];
  ranks().add_up(values);
  return values;
}

Vector Layout::sample(const std::vector<std::function<double(double x)>>& profiles) const {
  Vector state;
  for (const auto& profile : profiles) {
    for (Index i = own().first; i < own().end(); ++i) state.push_back(profile(grid.x(i)));
  }
  return state;
}

Vector Layout::slope_of(ConstSpan state) const {
  Vector buffer;
  const ConstSpan values = widened(state, buffer);
  const Index sites = window().count;
  Vector slope(values.size());
  for (Index f = 0; f < field_count(); ++f)
    central_difference(values.subspan(f * sites, sites), grid.dx, Span(slope).subspan(f * sites));
  if (!partition) return slope;
  narrowed(slope, buffer);
  return buffer;
}

void Layout::clear_ends(Span state, Index count) const {
  for (Index site = own().first; site < own().end(); ++site) {
    if (site >= count && site < grid.sites - count) continue;
    for (Index f = 0; f < field_count(); ++f) state[position(f, site)] = 0;
  }
}

void Layout::require_finite(ConstSpan state) const {
  if (std::isfinite(space().max_norm(state))) return;
  const auto bad = std::ranges::find_if(state, [](double value) { return !std::isfinite(value); });
  const auto place = static_cast<Index>(ranks().min(
      bad == state.end() ? HUGE_VAL
                         : static_cast<double>(space().whole_position(bad - state.begin()))));
  throw ComputationError(fmt::format("the field {} is not finite near x = {:.6g} after a time step",
                                     fields[place / grid.sites].name, grid.x(place % grid.sites)),
                         "Keep the guess where the model is defined, or shorten the time step");
}

ConstSpan Layout::widened(ConstSpan state, Vector& buffer) const {
  if (!partition) return state;
  buffer.resize(field_count() * window().count);
  partition->widen(state, buffer);
  return buffer;
}

ConstSpan Layout::narrowed(ConstSpan on_window, Vector& buffer) const {
  if (!partition) return on_window;
  buffer.resize(size());
  for (Index f = 0; f < field_count(); ++f) {
    std::copy_n(&on_window[f * window().count + own().first - window().first], own().count,
                writable_field(buffer, f).begin());
  }
  return buffer;
}

void central_difference(ConstSpan values, double dx, Span slope) {
  const Index last = std::ssize(values) - 1;
  const double factor = 0.5 / dx;
  slope[0] = factor * (values[1] - values[0]);
  kernels::scaled_difference(factor, values.data() + 2, values.data(), slope.data() + 1, last - 1);
  slope[last] = factor * (values[last] - values[last - 1]);
}

Layout Layout::on(const Grid& other) const {
  if (other == grid) return *this;
  if (!partition) return {other, fields};
  return {other, fields, dynamic_cast<const Cluster&>(ranks()).split(other.sites, 1)};
}

}  // namespace shiftback

#include <shiftback/coarse/layout.hpp>

#include <shiftback/algebra/kernels.hpp>
#include <shiftback/error/error.hpp>

#include <fmt/core.h>

namespace shiftback {

void Layout::interleave(ConstSpan state, Span by_site) const {
  for (Index f = 0; f < field_count(); ++f) {
    for (Index i = 0; i < grid.sites; ++i) by_site[interleaved(f, i)] = state[f * grid.sites + i];
  }
}

void Layout::deinterleave(ConstSpan by_site, Span state) const {
  for (Index f = 0; f < field_count(); ++f) {
    for (Index i = 0; i < grid.sites; ++i) state[f * grid.sites + i] = by_site[interleaved(f, i)];
  }
}

Vector Layout::uniform(ConstSpan values) const {
  Vector state;
  for (const double value : values) state.insert(state.end(), grid.sites, value);
  return state;
}

Vector Layout::values_at(ConstSpan state, Index site) const {
  Vector values(field_count());
  for (Index f = 0; f < field_count(); ++f) values[f] = field(state, f)[site];
  return values;
}

Vector Layout::sample(const std::vector<std::function<double(double x)>>& profiles) const {
  Vector state;
  for (const auto& profile : profiles) {
    for (Index i = 0; i < grid.sites; ++i) state.push_back(profile(grid.x(i)));
  }
  return state;
}

Vector Layout::slope_of(ConstSpan state) const {
  Vector slope(state.size());
  for (Index f = 0; f < field_count(); ++f)
    central_difference(field(state, f), grid.dx, writable_field(slope, f));
  return slope;
}

void Layout::require_finite(ConstSpan state) const {
  const auto bad = std::ranges::find_if(state, [](double value) { return !std::isfinite(value); });
  if (bad == state.end()) return;
  const Index position = bad - state.begin();
  throw ComputationError(fmt::format(
      "the field {} is not finite near x = {:.6g} after a time step: its expressions are undefined "
      "for the values there, or the time step is too large for them",
      fields[position / grid.sites].name, grid.x(position % grid.sites)));
}

void central_difference(ConstSpan values, double dx, Span slope) {
  const Index last = std::ssize(values) - 1;
  const double factor = 0.5 / dx;
  slope[0] = factor * (values[1] - values[0]);
  kernels::scaled_difference(factor, values.data() + 2, values.data(), slope.data() + 1, last - 1);
  slope[last] = factor * (values[last] - values[last - 1]);
}

}  // namespace shiftback

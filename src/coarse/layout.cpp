#include <shiftback/coarse/layout.hpp>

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

void Layout::differentiate(ConstSpan state, Span slope) const {
  for (Index f = 0; f < field_count(); ++f) {
    central_difference(field(state, f), grid.dx, writable_field(slope, f));
  }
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
  for (Index i = 1; i < last; ++i) slope[i] = factor * (values[i + 1] - values[i - 1]);
  slope[last] = factor * (values[last] - values[last - 1]);
}

}  // namespace shiftback

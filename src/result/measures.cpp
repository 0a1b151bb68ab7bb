#include <shiftback/result/measures.hpp>

namespace shiftback {

Measures measure(ConstSpan profile, double dx) {
  const auto [min, max] = std::ranges::minmax(profile);
  Measures measures{profile.front(), profile.back(), min, max};
  for (Index i = 0; i + 1 < std::ssize(profile); ++i) {
    const double slope = std::abs(profile[i + 1] - profile[i]) / dx;
    if (slope > measures.slope) {
      measures.slope = slope;
      measures.steepest_site = i;
    }
  }
  return measures;
}

std::vector<Measures> measure(const Layout& layout, ConstSpan state) {
  std::vector<Measures> fields;
  for (Index f = 0; f < layout.field_count(); ++f) {
    fields.push_back(measure(layout.field(state, f), layout.grid.dx));
  }
  return fields;
}

double amplitude(const Layout& layout, ConstSpan state) {
  return std::ranges::max(measure(layout, state), {}, &Measures::range).range();
}

}  // namespace shiftback

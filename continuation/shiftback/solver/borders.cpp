#include <shiftback/solver/borders.hpp>

namespace shiftback {

LinearMap bordered(Space space, LinearMap inner, const std::vector<Border>& borders) {
  return [space, inner = std::move(inner), &borders](ConstSpan in, Span out) {
    apply_bordered(space, inner, borders, in, out);
  };
}

std::vector<Border> nested(const std::vector<Border>& inner, const std::vector<Border>& outer) {
  std::vector<Border> all;
  for (const Border& border : inner) {
    Vector row(border.row.size() + outer.size());
    auto next = std::ranges::copy(border.row, row.begin()).out;
    for (const Border& other : outer) *next++ = other.column[border.column.size() + all.size()];
    all.push_back({border.column, std::move(row)});
  }
  for (const Border& border : outer)
    all.push_back({{border.column.begin(), border.column.end() - std::ssize(inner)}, border.row});
  return all;
}

}  // namespace shiftback

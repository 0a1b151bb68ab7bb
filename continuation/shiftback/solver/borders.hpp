#pragma once

#include <shiftback/solver/system.hpp>

namespace shiftback {

/// The product with a matrix and its borders. inner(in, out) is that with the matrix alone.
template <class Inner>
void apply_bordered(const Space& space, const Inner& inner, const std::vector<Border>& borders,
                    ConstSpan in, Span out) {
  const std::size_t size = in.size() - borders.size();
  inner(in.first(size), out.first(size));
  if (borders.empty()) return;
  for (std::size_t k = 0; k < borders.size(); ++k) {
    add_scaled(out, in[size + k], borders[k].column);
    out[size + k] = dot(space.share(borders[k].row), in);
  }
  space.ranks().add_up(out.subspan(size));
}

/// The same as a map, which must not outlive the borders.
LinearMap bordered(Space space, LinearMap inner, const std::vector<Border>& borders);

/// Borders around a matrix that has borders itself, as one set around the innermost matrix.
std::vector<Border> nested(const std::vector<Border>& inner, const std::vector<Border>& outer);

}  // namespace shiftback

#include <shiftback/neutral/direction.hpp>

#include <shiftback/map/shift.hpp>
#include <shiftback/neutral/invariances.hpp>
#include <shiftback/problem/scales.hpp>

namespace shiftback {

Vector direction_of(const Layout& layout, const NeutralMode& mode, ConstSpan state,
                    ConstSpan scales) {
  if (mode.kind == NeutralMode::Kind::symmetry)
    return symmetry_direction(layout, mode.coefficients, state);
  if (mode.kind == NeutralMode::Kind::conserved) {
    Vector values = mode.coefficients;
    for (std::size_t f = 0; f < values.size(); ++f) values[f] *= scales[f] * scales[f];
    return layout.uniform(values);
  }
  Vector buffer;
  Vector slope(layout.size());
  shift_stencil_derivative(ShiftMethod::high_order, 0)
      .apply(layout, Domain::between_walls(layout), layout.window(), layout.widened(state, buffer),
             slope);
  for (Index k = 0; k < layout.size(); ++k) {
    if (!mode.sites.contains(layout.own().first + k % layout.own().count)) slope[k] = 0;
  }
  return slope;
}

void drop_symmetries_along(NeutralModes& modes, const Layout& layout, ConstSpan state,
                           const Vector& scales, ConstSpan change) {
  constexpr double parallel = 0.98;
  const Space space = layout.space();
  std::erase_if(modes, [&](const NeutralMode& mode) {
    if (mode.kind != NeutralMode::Kind::symmetry) return false;
    Vector direction = direction_of(layout, mode, state, scales);
    scale_fields(layout, direction, reciprocals(scales));
    return std::abs(space.dot(direction, change)) >
           parallel * space.norm(direction) * space.norm(change);
  });
}

}  // namespace shiftback

#include <shiftback/coarse/clipping.hpp>

namespace shiftback {
namespace {

/// Of the size of a field.
constexpr double excess_of_probe = 1e-3;

/// What a stepper returns may pass a bound by this share of that, as after a last transform.
constexpr double slack_of_clip = 1e-3;

/// Per field, the extreme value in one direction after a step from a state that is moved that way.
Vector extremes_after(CoarseStepper& stepper, const Parameters& parameters, ConstSpan state,
                      ConstSpan sizes, double move) {
  const Layout& layout = stepper.layout();
  Vector moved(state.begin(), state.end());
  add_scaled(moved, move, layout.uniform(sizes));
  const Vector image = stepper.advance_all(parameters, {moved}).front();
  Vector extremes;
  for (Index f = 0; f < layout.field_count(); ++f) {
    const auto [min, max] = std::ranges::minmax(layout.field(image, f));
    extremes.push_back(move < 0 ? min : max);
  }
  return extremes;
}

}  // namespace

Clips find_clips(CoarseStepper& stepper, const Parameters& parameters, ConstSpan state,
                 ConstSpan sizes) {
  Clips clips(sizes.size(), {-HUGE_VAL, HUGE_VAL});
  bool has_any = false;
  for (const double way : {-1, 1}) {
    try {
      const Vector near = extremes_after(stepper, parameters, state, sizes, way * excess_of_probe);
      const Vector far =
          extremes_after(stepper, parameters, state, sizes, 2 * way * excess_of_probe);
      for (std::size_t f = 0; f < clips.size(); ++f) {
        const double rounding = 100 * stepper.noise() * sizes[f];
        if (!(std::abs(far[f] - near[f]) <= std::min(rounding, 0.1 * excess_of_probe * sizes[f])))
          continue;
        (way < 0 ? clips[f].min : clips[f].max) = std::abs(near[f]) <= rounding ? 0 : near[f];
        has_any = true;
      }
    } catch (const ComputationError&) {
      continue;  // the solver keeps out of there by shorter steps
    } catch (const StepperError&) {
      continue;  // and may never go there
    }
  }
  return has_any ? clips : Clips();
}

std::optional<Vector> within_clips(const CoarseStepper& stepper, const Clips& clips,
                                   ConstSpan state) {
  if (clips.empty()) return std::nullopt;
  const Vector sizes = stepper.sizes_in(state);
  Vector inside(state.begin(), state.end());
  bool is_outside = false;
  for (Index f = 0; f < std::ssize(clips); ++f) {
    for (double& value : stepper.layout().writable_field(inside, f)) {
      const double clipped = std::max(std::min(value, clips[f].max), clips[f].min);
      is_outside = is_outside || std::abs(clipped - value) > stepper.noise() * sizes[f];
      value = clipped;
    }
  }
  return is_outside ? std::optional(std::move(inside)) : std::nullopt;
}

bool drop_passed_clips(const CoarseStepper& stepper, Clips& clips, ConstSpan image) {
  if (clips.empty()) return false;
  const Vector sizes = stepper.sizes_in(image);
  bool has_dropped = false;
  for (Index f = 0; f < std::ssize(clips); ++f) {
    const double slack = slack_of_clip * excess_of_probe * sizes[f];
    const auto [min, max] = std::ranges::minmax(stepper.layout().field(image, f));
    if (!(min < clips[f].min - slack || max > clips[f].max + slack)) continue;
    clips[f] = {-HUGE_VAL, HUGE_VAL};
    has_dropped = true;
  }
  return has_dropped;
}

}  // namespace shiftback

#include <shiftback/coarse/differences.hpp>

namespace shiftback {
namespace {

/// Over the length of a difference. The excess covers what a step overshoots.
constexpr double depth_of_inward_move = 1.25;

/// 1 in the lowest third of a field's range and -1 in the highest.
double inward_share(double value, std::ranges::minmax_result<double> range) {
  return std::clamp(3 - 6 * (value - range.min) / (range.max - range.min), -1.0, 1.0);
}

/// A field without a range may grow from zero, and shrink from any other value.
Vector inward_of(const CoarseStepper& stepper, ConstSpan state, ConstSpan sizes) {
  // Less than this share of its size may be what the solver left of no variation.
  constexpr double least_range = 1e-4;
  const Layout& layout = stepper.layout();
  Vector inward;
  for (Index f = 0; f < layout.field_count(); ++f) {
    const ConstSpan field = layout.field(state, f);
    auto range = std::ranges::minmax(field);
    const auto is_flat = [&] { return range.max - range.min < least_range * sizes[f]; };
    if (is_flat() && !stepper.ranges().empty()) range = stepper.ranges()[f];
    const bool is_at_rest = is_flat();
    for (const double value : field) {
      const double share = !is_at_rest                      ? inward_share(value, range)
                           : value > least_range * sizes[f] ? -1
                                                            : 1;
      inward.push_back(depth_of_inward_move * sizes[f] * share);
    }
  }
  return inward;
}

}  // namespace

DifferenceQuotients::DifferenceQuotients(CoarseStepper& stepper, Parameters parameters,
                                         ConstSpan state, ConstSpan image,
                                         CoarseStepper::Differences kind)
    : stepper_(&stepper),
      parameters_(std::move(parameters)),
      state_(state.begin(), state.end()),
      image_(image.begin(), image.end()),
      is_second_order_(kind == CoarseStepper::Differences::central),
      length_(is_second_order_ ? std::cbrt(stepper.noise()) : std::sqrt(stepper.noise())),
      sizes_(stepper.sizes_in(state)) {
  if (stepper.is_linearization_exact()) {
    effect_of_inward_.emplace();  // its kinks are known, and smoothed
  } else {
    inward_ = inward_of(stepper, state, sizes_);
  }
}

void DifferenceQuotients::set_length(double length) {
  length_ = length;
  if (!inward_.empty()) effect_of_inward_.reset();
}

std::vector<Vector> DifferenceQuotients::effects_of(const std::vector<Vector>& changes) const {
  const std::size_t steps = is_second_order_ ? 2 : 1;
  std::vector<Vector> states;
  for (const Vector& change : changes) {
    for (std::size_t k = 1; k <= steps; ++k) add_scaled(states.emplace_back(state_), k, change);
  }
  std::vector<Vector> images = stepper_->advance_all(parameters_, states);
  for (Vector& image : images) add_scaled(image, -1, image_);
  if (!is_second_order_) return images;
  std::vector<Vector> effects;
  for (std::size_t k = 0; k < images.size(); k += 2) {
    scale(effects.emplace_back(std::move(images[k])), 2);
    add_scaled(effects.back(), -0.5, images[k + 1]);
  }
  return effects;
}

std::vector<Vector> DifferenceQuotients::products(const std::vector<Vector>& directions) {
  const Layout& layout = stepper_->layout();
  Vector inward(state_.size());
  add_scaled(inward, length_, inward_);
  Vector factors;
  std::vector<Vector> changes;
  for (const Vector& direction : directions) {
    double size = 0;
    for (Index f = 0; f < layout.field_count(); ++f)
      size = std::max(size, max_norm(layout.field(direction, f)) / sizes_[f]);
    factors.push_back(size / length_);
    if (size != 0) add_scaled(changes.emplace_back(inward), length_ / size, direction);
  }
  if (!effect_of_inward_) changes.push_back(inward);
  std::vector<Vector> effects = effects_of(changes);
  if (!effect_of_inward_) effect_of_inward_ = std::move(effects.back());

  std::vector<Vector> found;
  auto effect = effects.begin();
  for (const double factor : factors) {
    if (factor == 0) {
      found.emplace_back(state_.size());
      continue;
    }
    add_scaled(found.emplace_back(std::move(*effect++)), -1, *effect_of_inward_);
    scale(found.back(), factor);
  }
  return found;
}

}  // namespace shiftback

#include <shiftback/coarse/differences.hpp>

#include <set>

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
  if (!stepper.is_linearization_exact()) inward_ = inward_of(stepper, state, sizes_);
}

void DifferenceQuotients::set_length(double length) {
  length_ = length;
  effects_of_inward_.clear();
}

Vector DifferenceQuotients::inward_move(const Moved& moved) const {
  const Layout& layout = stepper_->layout();
  Vector move(state_.size());
  for (Index f = 0; f < layout.field_count() && !inward_.empty(); ++f) {
    if (moved[f]) add_scaled(layout.writable_field(move, f), length_, layout.field(inward_, f));
  }
  return move;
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
  std::vector<std::pair<double, Moved>> sizes;
  std::vector<Vector> changes;
  std::set<Moved> unknown;
  for (const Vector& direction : directions) {
    auto& [size, moved] = sizes.emplace_back();
    for (Index f = 0; f < layout.field_count(); ++f) {
      const double share = max_norm(layout.field(direction, f)) / sizes_[f];
      size = std::max(size, share);
      moved.push_back(share != 0);
    }
    if (size == 0) continue;
    add_scaled(changes.emplace_back(inward_move(moved)), length_ / size, direction);
    if (!inward_.empty() && !effects_of_inward_.contains(moved)) unknown.insert(moved);
  }
  for (const Moved& moved : unknown) changes.push_back(inward_move(moved));
  std::vector<Vector> effects = effects_of(changes);
  auto effect = effects.end() - std::ssize(unknown);
  for (const Moved& moved : unknown) effects_of_inward_[moved] = std::move(*effect++);

  std::vector<Vector> found;
  effect = effects.begin();
  for (const auto& [size, moved] : sizes) {
    Vector& product = found.emplace_back(size == 0 ? Vector(state_.size()) : std::move(*effect++));
    if (size == 0) continue;
    if (!inward_.empty()) add_scaled(product, -1, effects_of_inward_.at(moved));
    scale(product, size / length_);
  }
  return found;
}

}  // namespace shiftback

#pragma once

#include <shiftback/problem/scales.hpp>

namespace shiftback {

/// Of all translates of a wave, picks the one nearest to a reference:
/// the integral of (U - reference) d(reference)/dx is zero.
class PhaseCondition {
 public:
  PhaseCondition() = default;

  /// The reference must not be uniform. Each field counts relative to its scale.
  PhaseCondition(const Layout& layout, ConstSpan reference, const Vector& scales)
      : space_(layout.space()), row_(layout.slope_of(reference)) {
    // The value becomes the largest relative change of a field that the displacement makes.
    Vector weights = reciprocals(scales);
    scale_fields(layout, row_, weights);
    scale(weights, space_.max_norm(row_) / space_.dot(row_, row_));
    scale_fields(layout, row_, weights);
    offset_ = space_.dot(row_, reference);
  }

  /// From now on the fields count from the mean of their two ends. Otherwise a front slides as its
  /// far states move, by many widths if it also flattens.
  void ignore_levels(const Layout& layout, ConstSpan reference) {
    for (Index f = 0; f < layout.field_count(); ++f) {
      const ConstSpan row = layout.field(row_, f);
      const double total = layout.ranks().sum(std::reduce(row.begin(), row.end()));
      for (const Side side : both_sides) {
        const Index site = end_site(layout.grid, side);
        if (layout.own().contains(site)) row_[layout.position(f, site)] -= total / 2;
      }
    }
    offset_ = space_.dot(row_, reference);
  }

  /// From now on, so many sites at each end do not count.
  void ignore_ends(const Layout& layout, ConstSpan reference, Index count) {
    layout.clear_ends(row_, count);
    offset_ = space_.dot(row_, reference);
  }

  double value(ConstSpan state) const { return space_.dot(row_, state) - offset_; }
  const Vector& gradient() const { return row_; }

 private:
  Space space_;
  Vector row_;
  double offset_ = 0;
};

}  // namespace shiftback

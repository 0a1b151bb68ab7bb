#pragma once

#include <shiftback/model/model.hpp>

#include <optional>

namespace shiftback {

/// A profile on an even grid, with all fields of a site side by side.
struct RoughProfile {
  Index field_count = 0;
  double dx = 0;
  Vector values;

  Index sites() const { return std::ssize(values) / field_count; }
  Grid grid() const { return {sites(), dx}; }
  double at(Index f, Index site) const { return values[site * field_count + f]; }
  Vector state_at(Index site) const;
  Vector field(Index f) const;

  /// On a grid that starts at this x, with the end values repeated beyond the ends.
  RoughProfile on(const Grid& other, double start) const;

  RoughProfile mirrored() const;

  /// Spreads a jump over some six sites.
  void smooth();
};

/// What a rough profile tells of its wave.
struct Shape {
  Vector ranges;     ///< zero for a field that takes no part
  Vector widths;     ///< its range over its slope, or infinity for such a field
  Vector steepness;  ///< per site: the largest step to the next, relative to the range of its field
  double narrowest;  ///< of those
  double widest = 0;
  double left_tail = 0;  ///< the largest slope at that end, as a share of the field's steepest
  double right_tail = 0;

  /// A field takes part if it varies by more than a trace of its size.
  Shape(const RoughProfile& profile, ConstSpan sizes);

  /// The sites of the foremost rise, and all ahead of it.
  Index start_of_front() const;
};

}  // namespace shiftback

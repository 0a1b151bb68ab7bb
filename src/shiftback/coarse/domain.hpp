#pragma once

#include <shiftback/algebra/band_matrix.hpp>
#include <shiftback/coarse/layout.hpp>

#include <array>
#include <optional>

namespace shiftback {

/// An end of the lattice: x = 0, or x = length.
enum class Side { left, right };

inline constexpr std::array both_sides{Side::left, Side::right};

inline Side opposite(Side side) { return side == Side::left ? Side::right : Side::left; }

/// What case files and reports call the state there, whichever way a wave moves.
inline const char* key_of(Side side) { return side == Side::left ? "behind" : "ahead"; }

/// The sign of the direction that leads out at that end.
inline int outward(Side side) { return side == Side::left ? -1 : 1; }

inline Index end_site(const Grid& grid, Side side) {
  return side == Side::left ? 0 : grid.sites - 1;
}

/// What lies beyond one end of a field: weight * (the mirror image) + constant.
struct Ghost {
  double weight = 1;
  double constant = 0;

  static Ghost mirror() { return {}; }
  static Ghost fixed(double value) { return {0, value}; }
  static Ghost odd_about(double value) { return {-1, 2 * value}; }

  /// The value at which it holds its field, unless it leaves that free.
  std::optional<double> held_value() const {
    return weight == 1 ? std::nullopt : std::optional(constant / (1 - weight));
  }
};

struct Ends {
  Ghost left;
  Ghost right;

  Ghost& operator[](Side side) { return side == Side::left ? left : right; }
  Ghost operator[](Side side) const { return side == Side::left ? left : right; }
};

/// What the lattice is a part of, and so what lies beyond its ends.
///
/// A stepper always works between no-flux walls. To open the ends or to join them, a state is
/// continued beyond them by a margin that the walls cannot reach across, and the stepper gets that
/// longer lattice.
class Domain {
 public:
  /// The ends only serve a shift.
  static Domain between_walls(std::vector<Ends> ends) { return {Shape::walled, std::move(ends)}; }
  static Domain between_walls(const Layout& layout) {
    return between_walls(std::vector<Ends>(layout.fields.size()));
  }

  /// A piece of the whole line.
  static Domain open(std::vector<Ends> ends) { return {Shape::open, std::move(ends)}; }

  /// Beyond each end lies the other. It is never shared among ranks.
  static Domain ring(const Layout& layout) {
    return {Shape::ring, std::vector<Ends>(layout.fields.size())};
  }

  bool is_open() const { return shape_ == Shape::open; }
  bool is_ring() const { return shape_ == Shape::ring; }
  bool has_margins() const { return shape_ != Shape::walled; }
  const Ends& ends(Index f) const { return ends_[f]; }

  /// The same, but wherever an end holds a field, all beyond it has that value.
  Domain with_fixed_ends() const;

  /// The same for differences between states.
  Domain of_perturbations() const;

  /// Where the value of a field at any site comes from: weight * (that at `site`) + constant.
  struct Source {
    Index site;
    Ghost ghost;
  };
  Source source(const Grid& grid, Index f, Index site) const;

  /// Continues a state from the layout's window to more sites, which include those.
  void extend(const Layout& layout, ConstSpan on_window, Stretch sites, Span extended) const;

  /// From an interleaved matrix on such sites to the one on the window that acts as it does on
  /// extended perturbations. That of a ring is cyclic.
  BandMatrix fold(const Layout& layout, Stretch sites, BandMatrix matrix) const;

 private:
  enum class Shape { walled, open, ring };

  Domain(Shape shape, std::vector<Ends> ends) : shape_(shape), ends_(std::move(ends)) {}

  Shape shape_;
  std::vector<Ends> ends_;  ///< per field
};

}  // namespace shiftback

#pragma once

#include <shiftback/parallel/partition.hpp>
#include <shiftback/parallel/space.hpp>

#include <string>

namespace shiftback {

/// Sites at the centres of equal cells that cover [0, length].
struct Grid {
  Index sites = 0;
  double dx = 0;

  double x(Index site) const { return (site + 0.5) * dx; }
  double length() const { return sites * dx; }

  /// The site whose mirror image in the nearest wall is `site`; inside the grid, `site` itself.
  Index mirrored(Index site) const {
    if (site < 0) return -1 - site;
    return site < sites ? site : 2 * sites - 1 - site;
  }

  bool operator==(const Grid&) const = default;
};

/// The sites of a stepper, and the time of one of its own steps.
struct Mesh {
  Grid grid;
  double dt = 0;

  /// The same sites and time step, over another length.
  Mesh stretched_to(double length) const { return {{grid.sites, length / grid.sites}, dt}; }
  bool is_stretch_of(const Mesh& other) const {
    return grid.sites == other.grid.sites && dt == other.dt;
  }

  bool operator==(const Mesh&) const = default;
};

struct Field {
  std::string name;
  bool diffuses = true;  ///< false for a field that only obeys a local equation
};

/// How the macroscopic fields lie in a state: one field after another.
///
/// Band matrices use the other order, all fields of one site after another, called interleaved.
///
/// With a partition, a state has only this rank's own sites. Sites keep their numbers in the whole
/// grid, and all ranks must call together whatever depends on more than their own.
struct Layout {
  Grid grid;
  std::vector<Field> fields;
  std::shared_ptr<const Partition> partition;

  const Ranks& ranks() const { return partition ? *partition->ranks : single_rank(); }
  Stretch own() const { return partition ? partition->own : Stretch{0, grid.sites}; }
  Stretch window() const { return partition ? partition->window : own(); }
  Space space() const { return {ranks(), field_count(), grid.sites, own()}; }

  Index field_count() const { return std::ssize(fields); }
  Index size() const { return field_count() * own().count; }

  ConstSpan field(ConstSpan state, Index f) const {
    return state.subspan(f * own().count, own().count);
  }
  Span writable_field(Span state, Index f) const {
    return state.subspan(f * own().count, own().count);
  }

  /// Where one of the own sites lies in a state.
  Index position(Index f, Index site) const { return f * own().count + site - own().first; }

  Index interleaved(Index f, Index site) const { return site * field_count() + f; }
  void interleave(ConstSpan state, Span by_site) const;
  void deinterleave(ConstSpan by_site, Span state) const;

  /// The state in which field f is profiles[f](x).
  Vector sample(const std::vector<std::function<double(double x)>>& profiles) const;

  /// The state that has these values, one per field, at every site.
  Vector uniform(ConstSpan values) const;
  Vector values_at(ConstSpan state, Index site) const;

  /// d/dx by central differences, with mirrored values beyond the walls.
  Vector slope_of(ConstSpan state) const;

  /// Sets so many sites at each end of the lattice to zero.
  void clear_ends(Span state, Index count) const;

  /// Throws a ComputationError that names the field and the position of the first bad value.
  void require_finite(ConstSpan state) const;

  /// The same fields on another grid, shared among the same ranks, which all call this. It serves
  /// to measure and to store states, and has no halo for a step.
  Layout on(const Grid& other) const;

  /// The window as a lattice of its own.
  Layout on_window() const { return {{window().count, grid.dx}, fields}; }

  /// A state on the window, and back. Each returns its argument or, with a partition, the buffer.
  ConstSpan widened(ConstSpan state, Vector& buffer) const;
  ConstSpan narrowed(ConstSpan on_window, Vector& buffer) const;
};

/// d/dx of one field; see Layout::slope_of.
void central_difference(ConstSpan values, double dx, Span slope);

}  // namespace shiftback

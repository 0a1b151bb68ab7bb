#pragma once

#include <shiftback/mesh/mesh_errors.hpp>
#include <shiftback/mesh/move.hpp>
#include <shiftback/mesh/quantities.hpp>

#include <functional>
#include <memory>

namespace shiftback {

/// Finds the point at hand on another mesh. Throws ComputationError if it cannot.
using Finder = std::function<BranchPoint(const Move&)>;

/// A point on one mesh.
struct Level {
  Mesh mesh;
  Quantities quantities;
  double precision;  ///< of a located point
};

/// What the three finest levels say of the results.
struct Estimate {
  Vector limits;
  Vector shares;                ///< their errors, relative to their sizes
  std::optional<double> order;  ///< of the one that changes most, unless that is noise
  double largest_change = 0;    ///< between the two finest, relative to its size
};

/// One point on ever finer meshes. Errors are given for each of the results, relative to its size.
/// The methods throw ComputationError if a mesh has no such point.
class Ladder {
 public:
  /// All its arguments must outlive it.
  Ladder(const WaveProblem& problem, const BranchPoint& point, const Finder& find,
         const std::vector<Varied>& varied);

  /// Whether a jump, a kink or a sharp edge adds odd powers of dx.
  bool has_breaks() const { return has_breaks_; }

  const ResultSizes& sizes() const { return sizes_; }
  const std::vector<Level>& levels() const { return levels_; }

  /// The wave of the second level.
  const std::shared_ptr<const Wave>& finer() const { return finer_; }

  void climb(const Mesh& mesh);

  /// What half as much room again at both ends changes.
  Vector error_of_domain() const;

  /// A change below `noise` shows no order.
  Estimate estimate(double noise) const;

  std::vector<Measures> limits_of_fields() const;

  /// For a front that may be pulled or pushed, if that is near to changing.
  std::optional<Watched> regime() const;

 private:
  /// Where a reaction jumps, it matters how a wave lies between the sites. That follows no power of
  /// dx, and the extrapolation magnifies it.
  Vector error_of_placement(const Level& level) const;

  /// The most that any of these moves changes.
  Vector change_by(const Level& level, const std::vector<Move>& moves) const;

  const WaveProblem& problem_;
  const BranchPoint& point_;
  const Finder& find_;
  const std::vector<Varied>& varied_;
  bool has_breaks_;
  ResultSizes sizes_;
  std::vector<Level> levels_;
  std::shared_ptr<const Wave> finer_;
};

}  // namespace shiftback

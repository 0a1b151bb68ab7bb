#pragma once

#include <shiftback/equations/varied.hpp>
#include <shiftback/kind/wave_kind.hpp>
#include <shiftback/mesh/ladder.hpp>
#include <shiftback/mesh/mesh_errors.hpp>
#include <shiftback/result/branch_point.hpp>

namespace shiftback {

/// Takes points to the continuum limit, by finding each again on finer meshes until the problem's
/// accuracy is reached.
class ContinuumLimit {
 public:
  struct Options {
    std::vector<Varied> varied;  ///< the parameters that may differ from mesh to mesh
    int most_meshes = 9;
  };

  /// Gives a point of the problem's mesh the values of the limit, and returns the reasons to doubt
  /// those. Throws ComputationError if the finer meshes have no such point.
  std::vector<Warning> extrapolate(const WaveProblem& problem, BranchPoint& point,
                                   const Finder& find, const Options& options);

  /// Of the latest point, if that was on this mesh.
  MeshErrors errors_of(const Mesh& mesh) const {
    return mesh.is_stretch_of(mesh_) ? errors_ : MeshErrors();
  }

 private:
  void measure_domain(const WaveProblem& problem, const BranchPoint& point, const Ladder& ladder);

  void watch_regime(const BranchPoint& point, const Ladder& ladder, bool is_on_branch,
                    std::vector<Warning>& warnings);

  Mesh mesh_;
  MeshErrors errors_;
  std::optional<Watched> regime_;  ///< at the latest point
  Vector domain_shares_;  ///< the error that the domain gives each result, relative to its size
  std::array<double, 2> tails_{};  ///< when those were measured
  int points_since_measurement_ = 0;
};

/// Marks a point as one that has the values of its own mesh where those of the limit were wanted.
void leave_on_mesh(BranchPoint& point, const std::vector<Varied>& varied);

/// Gives a point the limit that was found for it earlier, if any was.
void adopt_limit(BranchPoint& point, const BranchPoint& earlier, const std::vector<Varied>& varied);

}  // namespace shiftback

#pragma once

#include <shiftback/result/stability.hpp>
#include <shiftback/stability/weighted_map.hpp>

namespace shiftback {

/// Finds eigenvalues of a linearised step by Arnoldi's method on its resolvent or, if it spans a
/// period, on itself. Eigenfunctions come with length 1 and without the neutral directions; kinds
/// are left to the caller.
class EigenvalueSearch {
 public:
  /// `tolerance` is that of the inner solves, and about the relative accuracy of the result.
  EigenvalueSearch(const LinearStep& map, double tolerance, Gmres& gmres, Observer& observer);

  /// The part of the plane in which no eigenvalue may be missed.
  struct Region {
    double left = 0;    ///< the least real part
    double extent = 0;  ///< how far it reaches from there, to the right, up and down
    double gap = 0;     ///< its distance from the continuum
    double listed = 0;  ///< how far left of it those that happen to converge are listed

    /// Whether damped ones may go on along its left edge, far beyond its height.
    bool is_lined = false;
  };

  struct Survey {
    std::vector<Eigenvalue> eigenvalues;
    int steps = 0;            ///< of Arnoldi's method
    bool has_wanted = false;  ///< whether the wanted number of rightmost ones converged
    std::string shortfall;    ///< why one in the region may be missing; empty if none is
  };

  /// From the survey of a wave nearby, if there was one.
  struct Hint {
    ConstSpan function;  ///< a combination of its eigenfunctions
    int steps = 0;
    int seed = 0;  ///< of the random part of the start
  };

  /// Goes on until every eigenvalue in the region is found and any other there is ruled out, and
  /// then for a while until the `wanted` rightmost ones have converged.
  Survey survey(Region region, int wanted, const Hint& hint);

  /// The eigenvalues nearest to a real rate. Those of a dense continuum converge only from close
  /// by.
  std::vector<Eigenvalue> nearest_to(double rate, int count);

  Eigenvalue neutral(const WeightedMap::Neutral& mode);

  Space space() const { return map_.space(); }

 private:
  class Run;

  Survey survey(Region region, int wanted, const Hint& hint, int steps);
  Vector start_vector(const Hint& hint) const;
  Eigenvalue rayleigh_quotient(ConstSpan vector, EigenvalueKind kind) const;

  const LinearStep& map_;
  double tolerance_;
  Gmres& gmres_;
  Observer& observer_;
};

}  // namespace shiftback

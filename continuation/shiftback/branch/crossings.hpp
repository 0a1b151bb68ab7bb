#pragma once

#include <shiftback/problem/problem.hpp>
#include <shiftback/result/branch_point.hpp>

namespace shiftback {

/// A point eigenvalue, with its conjugate and any copies of it.
struct Mode {
  Complex rate;                                 ///< in the upper half plane
  double noise = 0;                             ///< of the map
  double resolution = 0;                        ///< of the search, which is seldom that far off
  std::vector<std::vector<Complex>> functions;  ///< one per copy, of length 1 in the fields' scales

  bool flips = false;  ///< whether its multiplier over a period is negative

  bool is_real() const { return rate.imag() == 0 || flips; }
  bool grows() const { return rate.real() > 0; }
};

/// Those of a point that has its stability.
std::vector<Mode> modes_of(const WaveProblem& problem, const BranchPoint& point);

/// As eigenvalues, in which a pair counts twice and a copy not at all.
int growing_count(const std::vector<Mode>& modes);

/// The modes of two neighbouring points, paired by their eigenfunctions. Their values alone could
/// not tell two that cross the axis in opposite directions from two that stay.
class Crossings {
 public:
  struct Pair {
    const Mode& from;
    const Mode& to;

    /// About how far along the way it crosses.
    double fraction() const { return from.rate.real() / (from.rate.real() - to.rate.real()); }

    bool is_at_an_end() const {
      constexpr double share = 1e-3;
      const auto [least, most] =
          std::minmax({std::abs(from.rate.real()), std::abs(to.rate.real())});
      return least < share * most + from.resolution;
    }
  };

  /// The modes must outlive it.
  Crossings(const Ranks& ranks, const std::vector<Mode>& from, const std::vector<Mode>& to);

  /// Those that change sides.
  const std::vector<Pair>& crossing() const { return crossing_; }

  /// Whether those explain all that has changed right of the axis.
  bool is_balanced() const { return is_balanced_; }

  /// Whether there is one at most, too, which stays real or complex.
  bool is_simple() const {
    return is_balanced_ &&
           (crossing_.empty() ||
            (crossing_.size() == 1 && crossing_[0].from.is_real() == crossing_[0].to.is_real()));
  }

  /// Whether one may cross and come back, judged by how its path bends. `third` are the modes of a
  /// point outside the step, which lies at that fraction of the way.
  bool may_hide_window(const std::vector<Mode>& third, double fraction) const;

  /// Of the modes at a point in between, the one that belongs to a pair; null if none does.
  const Mode* follower(const Pair& pair, const std::vector<Mode>& between) const;

 private:
  double unlikeness(const Mode& a, const Mode& b) const;

  const Ranks& ranks_;
  std::vector<Pair> staying_;
  std::vector<Pair> crossing_;
  bool is_balanced_;
};

}  // namespace shiftback

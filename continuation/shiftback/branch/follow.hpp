#pragma once

#include <shiftback/branch/options.hpp>

namespace shiftback {

/// Follows the branch through `start`, and hands each point to the observer as it is found.
/// Throws ComputationError if the branch is lost; the last point then has the type `failure`.
void follow(const WaveProblem& problem, const Wave& start, const BranchOptions& options,
            Observer& observer);

/// The same, for a caller who wants all points at the end.
std::vector<BranchPoint> follow(const WaveProblem& problem, const Wave& start,
                                const BranchOptions& options);

/// A special point to carry on from, and a point next to it on the branch where it was found.
struct Departure {
  BranchPoint point;
  Wave neighbour;
  std::string parameter;  ///< of that branch
};

/// As `follow`, from a branch point. The branch is the one on which it was found.
void follow(const WaveProblem& problem, const Departure& departure, const BranchOptions& options,
            Observer& observer);

inline constexpr std::array switchable_types{PointType::branch, PointType::hopf,
                                             PointType::period_doubling};

/// Follows the other branch through a branch point, first in one direction and then in the other;
/// at a multiple one, all that it finds. The bounds are `options.min` and `options.max`, both of
/// which must be given. At a Hopf point it follows the modulated waves, and at a period doubling
/// those of twice the period. From a uniform state on a ring it follows the trains, if any are
/// born.
void switch_branch(const WaveProblem& given, const Departure& departure,
                   const BranchOptions& options, Observer& observer);

inline constexpr std::array trackable_types{PointType::fold, PointType::hopf, PointType::branch,
                                            PointType::sideband};

/// Follows a point of the type LP, HB, BP or EK as `options.parameter` varies, solving for the
/// parameter of its branch. The curve also ends where that leaves `solved_bounds`.
void track(const WaveProblem& given, const Departure& departure, const BranchOptions& options,
           Bounds solved_bounds, Observer& observer);

/// Throws the InputError that `track` would, for a caller who wants to know before any work is
/// done.
void require_trackable(const Departure& from, const BranchOptions& options, Bounds solved_bounds);

}  // namespace shiftback

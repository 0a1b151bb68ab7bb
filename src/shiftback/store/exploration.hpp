#pragma once

#include <shiftback/store/stored_run.hpp>

namespace shiftback {

/// A special point of one of an exploration's branches.
struct Origin {
  std::size_t branch = 0;  ///< its number, from 0
  Index row = 0;
};

/// What the stored branches of an exploration say about those that are still to be followed.
class Exploration {
 public:
  /// Branches that are this many switches from the first are left as they are.
  explicit Exploration(int depth) : depth_(depth) {}

  /// Adds the next branch. One that has failed before its first point has no run.
  void add(std::optional<StoredRun> run, std::optional<Origin> origin);

  /// The next point to switch at: the earliest that is not too deep, and that no other branch has
  /// reached.
  std::optional<Origin> next();

  const StoredRun& run_of(const Origin& point) const {
    return branches_.at(point.branch).run.value();
  }
  int depth_of(std::size_t branch) const { return branches_.at(branch).depth; }
  std::vector<StoredRun> runs() const;

  /// Of all branches. One that two of them share is listed once.
  std::vector<Origin> special_points() const;

 private:
  struct Branch {
    std::optional<StoredRun> run;
    int depth = 0;
    bool is_switched = false;
  };

  /// The rows of a branch that have a type, without those that it sets out from.
  std::vector<Origin> own_points(std::size_t branch) const;

  double difference_of(const Origin& a, const Origin& b) const;
  bool are_one(const Origin& a, const Origin& b) const;
  bool fades_into(const Origin& end, const Origin& point) const;
  bool is_reached_otherwise(const Origin& point) const;
  std::string type_of(const Origin& point) const {
    return run_of(point).branch().texts("type")[point.row];
  }

  int depth_;
  std::vector<Branch> branches_;
  std::vector<Origin> waiting_;
};

/// The runs of the exploration in a directory; none if it holds no exploration.
std::vector<StoredRun> explored_runs(const Path& directory);

}  // namespace shiftback

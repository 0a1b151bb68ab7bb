#pragma once

#include <shiftback/problem/problem.hpp>
#include <shiftback/result/observer.hpp>

#include <filesystem>

namespace shiftback {

class RunDirectory;

/// An observer that writes a run directory, as the commands do. Derive from it to watch as well.
class Recording : public Observer {
 public:
  struct Options {
    std::string name = "model";
    std::string varied;    ///< the parameter of the branch, if there is one
    bool replace = false;  ///< whether a run that the directory holds may be replaced

    /// Of the figures: svg, png or pdf. With none, there is no report.html either.
    std::vector<std::string> formats{"svg"};

    bool resume = false;       ///< whether to go on with the run that the directory holds
    std::string notes = "{}";  ///< more members for run.json, as a JSON object
  };

  /// Throws InputError if the directory cannot be used.
  Recording(const WaveProblem& problem, const std::filesystem::path& directory, Options options);
  ~Recording() override;

  const std::filesystem::path& directory() const;

  /// For BranchOptions::resume. A run that was resumed before it had one begins anew.
  const std::optional<Checkpoint>& resumed_from() const;

  /// Adds the steps of other steppers to the cost.
  void count_steps(long microscopic_steps);

  /// Stores the one wave of a run that has no branch.
  void record(const Wave& wave, std::optional<Stability> stability = {});

  /// Adds a full report on the stability of the last point.
  void record(Stability stability);

  /// The last point so far.
  const std::optional<BranchPoint>& last() const;

  /// That of its state.
  const Layout& layout() const;

  /// Sets a member of run.json, given as JSON text.
  void annotate(const std::string& key, const std::string& json);

  /// Completes run.json, and draws the figures, whose files it returns. A run that is not finished,
  /// or is finished with an error, counts as not converged.
  std::vector<std::filesystem::path> finish(const std::string& error = {});

  /// The text of run.json.
  std::string report() const;

  void newton_iterate(int steps, double residual) override;
  void linear_solve(int gmres_iterations) override;
  bool point(const BranchPoint& point) override;
  void last_point_is(PointType type) override;
  void checkpoint(const Checkpoint& checkpoint) override;
  void rejected(const std::vector<Check>& checks) override;
  void warning(const std::string& text) override;

 protected:
  RunDirectory& files();

  /// All so far, also those of an earlier part of the run.
  const std::vector<std::string>& warnings() const;

 private:
  void take_up();
  void store_progress();

  struct State;
  std::unique_ptr<State> state_;
};

/// A stored point, on the problem's lattice unless that adapts. The label is a number, a type with
/// its count such as LP1, or `last`.
BranchPoint load_point(const WaveProblem& problem, const std::filesystem::path& directory,
                       const std::string& label);

}  // namespace shiftback

#pragma once

#include <shiftback/run/case_problem.hpp>
#include <shiftback/run/recording.hpp>

namespace shiftback {

/// A Recording that also stores the case and its chosen counts, so that later runs can start from
/// its points, or resume it.
class CaseRecording : public Recording {
 public:
  /// The problem must outlive this object, and cover its whole range already. The run takes the
  /// name of the case.
  CaseRecording(const CaseProblem& setup, const Path& directory, const Options& options);

  const CaseProblem& setup() const { return setup_; }

  /// The parameter that tracking solves for, from the notes; empty for any other run.
  const std::string& solved_for() const { return solved_for_; }

  /// Sets a member of run.json.
  void note(const std::string& key, const Json& value) { annotate(key, format_report(value)); }

  /// Gives the warnings about the lattice for the covered range. Call it before the work.
  void check_lattice() { warn_of_lattice(setup_.lattice_warnings()); }

  /// Those of the latest Newton solve.
  const Vector& newton_residuals() const { return newton_residuals_; }

  /// Adds a table to the run directory.
  void store_table(const std::string& name, std::string_view text);

  void newton_iterate(int steps, double residual) override;
  bool point(const BranchPoint& point) override;

 private:
  void warn_of_lattice(const std::vector<std::string>& texts);

  const CaseProblem& setup_;
  std::string solved_for_;
  bool has_warned_of_lattice_ = false;
  Vector newton_residuals_;
};

}  // namespace shiftback

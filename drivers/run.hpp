#pragma once

#include "command_line.hpp"
#include "start.hpp"
#include "terminal.hpp"

#include <shiftback/branch/options.hpp>
#include <shiftback/io/run_directory.hpp>
#include <shiftback/result/observer.hpp>
#include <shiftback/wave/problem.hpp>

namespace shiftback {

/// A failure whose report has been stored and printed already; only the message is left to give.
struct ReportedFailure {
  std::exception_ptr cause;
};

/// The figure formats that --format asks for.
void add_format_option(CommandLine& line);
std::vector<std::string> figure_formats(const CommandLine& line);

/// What all computing commands share: from START to a problem, and from results to the screen, the
/// run directory and the figures.
class Run : public Observer {
 public:
  /// Adds the shared options, and parses.
  static void parse(CommandLine& line, const std::string& introduction);

  explicit Run(const CommandLine& line);

  const Case& given() const { return start_.given; }
  const std::optional<Start::Origin>& origin() const { return start_.origin; }
  const WaveProblem& problem() const { return problem_; }
  const Path& directory() const { return directory_->path(); }
  const CoarseSettings& coarse() const { return coarse_; }

  /// Those of the latest Newton solve.
  const Vector& newton_residuals() const { return newton_residuals_; }

  Terminal& terminal() { return terminal_; }

  /// Members for run.json that only this command has.
  Json& extras() { return extras_; }

  /// Readies the model for every value of a parameter between two bounds.
  void cover(const std::string& parameter, Bounds bounds);

  void note_bounds(Bounds bounds) {
    extras_["bounds"] = {{"min", bounds.min}, {"max", bounds.max}};
  }

  /// Runs a check of the settings, and gives a SettingError from it the place in the case.
  void check(const std::function<void()>& test) const;

  /// Opens the run directory and does the work. However that ends, what was found is kept, reported
  /// and drawn. `varied` names the parameter of a branch.
  void carry_out(const std::function<void()>& work, const std::string& varied = {});

  /// Stores and shows the one wave of a command that has no branch.
  void record(const Wave& wave, std::optional<Stability> stability = {});

  /// Adds a full report on the stability of the last point.
  void record(Stability stability);

  const Wave& last_wave() const { return last_.value().wave; }

  void newton_iterate(int steps, double residual) override;
  void linear_solve(int gmres_iterations) override;
  void progress(double fraction) override;
  bool point(const BranchPoint& point) override;
  void warning(const std::string& text) override;

 private:
  void build_problem();
  void check_lattice(const std::vector<Parameters>& range);
  Json report(bool converged) const;
  void finish(bool converged);

  const CommandLine& line_;
  std::vector<std::string> formats_;
  Terminal terminal_;
  Start start_;
  CoarseSettings coarse_;
  std::vector<Parameters> range_;
  bool lattice_is_doubted_ = false;
  WaveProblem problem_;
  std::optional<RunDirectory> directory_;

  std::string varied_;
  std::optional<BranchPoint> last_;
  Json special_points_ = Json::array();
  Json extras_ = Json::object();
  std::vector<std::string> warnings_;
  Vector newton_residuals_;
  long newton_iterations_ = 0;
  long gmres_iterations_ = 0;
  std::chrono::steady_clock::time_point began_ = std::chrono::steady_clock::now();
};

}  // namespace shiftback

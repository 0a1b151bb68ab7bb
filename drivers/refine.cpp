#include "refine.hpp"

#include <shiftback/profile/resample.hpp>
#include <shiftback/wave/solve.hpp>

#include <fmt/core.h>

namespace shiftback {
namespace {

/// Only passes the cost on: the doubts about these waves are what is being measured.
struct CostOnly : Observer {
  explicit CostOnly(Run& run) : run(run) {}
  void newton_iterate(int steps, double residual) override { run.newton_iterate(steps, residual); }
  void linear_solve(int iterations) override { run.linear_solve(iterations); }
  Run& run;
};

/// From the whole of a wave, with dx divided by `finer`, at the same relaxation rates, and the
/// length times `longer`.
double speed_on(Run& run, const Wave& wave, int finer, int longer, Json& runs) {
  const WaveProblem& original = run.problem();
  const Grid grid{original.layout().grid.sites * finer * longer, original.layout().grid.dx / finer};
  WaveProblem problem(run.stepper_on(grid, 1.0 / (finer * finer)), original.wave, original.solver);
  run.share_out(problem);
  problem.wave.settle = 0;
  problem.wave.speed_guess = wave.speed;
  CostOnly observer(run);
  const Vector guess = problem.layout().space().part_of(
      regrid(original.stepper->layout(), wave.state, grid, original.ahead(wave.parameters)));
  const double speed = solve(problem, guess, observer).speed;
  run.count_steps(problem.microscopic_steps());
  run.terminal().say(fmt::format("{:10.6g} {:10.6g} {:15.9g}", grid.dx, grid.length(), speed));
  runs.push_back({{"dx", grid.dx}, {"length", grid.length()}, {"speed", speed}});
  return speed;
}

}  // namespace

void refine(Run& run) {
  const Wave wave = load_point(WaveProblem(run.problem().stepper), run.directory(), "last").wave;
  run.terminal().say(fmt::format("\n{:>10} {:>10} {:>15}", "dx", "length", "speed"));
  Json runs = Json::array();
  // The lattices are compared on the longer domain, where the walls do not blur their differences.
  const double longer = speed_on(run, wave, 1, 2, runs);
  const double half = speed_on(run, wave, 2, 2, runs);
  const double quarter = speed_on(run, wave, 4, 2, runs);

  const double extrapolated = quarter + (quarter - half) / 3;
  const double uncertainty = std::abs(extrapolated - (half + (half - longer) / 3));
  Json json{{"extrapolated_speed", extrapolated},
            {"uncertainty", uncertainty},
            {"lattice_error", longer - extrapolated},
            {"domain_error", wave.speed - longer},
            {"runs", runs}};
  run.terminal().say(
      fmt::format("\nerror from the lattice  {:.2e}\nerror from the domain   {:.2e}\nextrapolated "
                  "speed      {:.9g} ± {:.0e}",
                  longer - extrapolated, wave.speed - longer, extrapolated, uncertainty));
  if (std::abs(half - quarter) > 10 * run.problem().solver.tolerance) {
    const double ratio = (longer - half) / (half - quarter);
    if (ratio > 0) json["order"] = std::log2(ratio);
    if (!(ratio > 3 && ratio < 5.3)) {
      run.warning(
          fmt::format("halving dx divides the error by {:.2g}, not by 4, so the extrapolation is "
                      "doubtful; start from a finer lattice",
                      ratio));
    }
  }
  run.note("refinement", json);
}

}  // namespace shiftback

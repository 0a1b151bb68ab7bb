#include "commands.hpp"
#include "run.hpp"
#include "stability_options.hpp"

#include <shiftback/branch/follow.hpp>
#include <shiftback/wave/closure.hpp>
#include <shiftback/wave/solve.hpp>

namespace shiftback {
namespace {

BranchOptions branch_options(const CommandLine& line) {
  BranchOptions options{.parameter = line.text("vary"),
                        .to = line.number("to"),
                        .min = line.optional_number("min"),
                        .max = line.optional_number("max"),
                        .at = line.numbers("at")};
  if (line.has("step")) options.step = line.positive("step");
  if (line.has("max-steps")) options.max_steps = line.count("max-steps");
  if (line.has("stability")) options.stability = stability_options(line);
  return options;
}

/// Refuses a run that cannot be done before it starts, and readies the model for its range.
void prepare(Run& run, const BranchOptions& options) {
  const WaveProblem& problem = run.problem();
  require_variable(problem, options.parameter);
  require_closure(problem);
  const Speed& speed = problem.wave.speed;
  if (options.parameter != speed_name) {
    const Bounds bounds = bounds_of(options, problem.parameters[options.parameter]);
    run.cover(options.parameter, bounds.min, bounds.max);
  } else if (speed.rule == Speed::Rule::prescribed) {
    bounds_of(options, speed.value);
  } else if (speed.rule == Speed::Rule::critical) {
    bounds_of(options, linear_spreading(problem, problem.parameters).value().speed);
  }
}

}  // namespace

void continue_command(CommandLine& line) {
  line.option("vary", "NAME", "a parameter of the case, or speed")
      .option("to", "X", "the value to head for")
      .option("at", "X1,X2", "values at which a point (UZ) is wanted")
      .option("min", "X", "the lower bound, in place of X or the start value")
      .option("max", "X", "the upper bound, in place of X or the start value")
      .option("step", "S", "the longest step, as a share of the distance between the bounds (0.04)")
      .option("max-steps", "N", "stop after this many steps")
      .flag("stability", "give every point its verdict, and the last a full report");
  add_stability_options(line);
  Run::parse(line, R"(Usage: shiftback continue START --vary NAME --to X [options]

Follows a wave as NAME goes from its value in the case towards X. The branch ends exactly on X or,
if it turns at a fold, exactly back on the start value.

  shiftback continue streamer --vary speed --to 3
  shiftback continue fhn-pulse --vary eps --to 0.02 --at 0.008

Types of points: EP end, UZ requested value, LP fold, CS critical speed, MX last before a failure.
)");
  const BranchOptions options = branch_options(line);
  Run run(line);
  run.check([&] { prepare(run, options); });
  run.carry_out(
      [&] {
        follow(run.problem(), solve(run.problem(), run.given().guess, run), options, run);
        if (options.stability)
          run.record(stability(run.problem(), run.last_wave(), *options.stability, run));
      },
      options.parameter);
}

}  // namespace shiftback

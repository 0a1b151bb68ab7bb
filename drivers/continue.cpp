#include "commands.hpp"
#include "resume.hpp"
#include "run.hpp"
#include "stability_options.hpp"

#include <shiftback/run/departure.hpp>
#include <shiftback/wave/solve.hpp>

#include <fmt/format.h>

namespace shiftback {
namespace {

const char* const introduction = R"(Usage: shiftback continue START --vary NAME --to X [options]
       shiftback continue DIR:LABEL --switch [--to X] [options]
       shiftback continue DIR:LABEL --track --vary NAME --to X [options]
       shiftback continue DIR --resume [--to X] [options]

Follows a wave as NAME goes from its value in the case towards X. The branch ends exactly on X or,
if it turns at a fold, exactly back on the start value.

  shiftback continue streamer --vary speed --to 3
  shiftback continue fhn-pulse --vary eps --to 0.02 --stability -o pulse
  shiftback continue pulse:LP1 --track --vary a --to 0.15

Types of points: EP end, UZ requested value, LP fold, HB Hopf point, BP branch point, CS critical
speed, PP between pushed and pulled, EK onset of a sideband instability, PD period doubling, TR torus,
MX last before a failure. On tracked curves: CP cusp, BT Bogdanov-Takens, GH generalised Hopf,
ZH zero-Hopf, HH double Hopf. HB, EK, PD, TR, ZH, HH and multiple BP need --stability.
)";

void declare_options(CommandLine& line) {
  add_branch_options(line);
  line.option("stop-at", "T1,T2", "stop at the first point of such a type")
      .flag("resume", "go on with the run in DIR; with --to, --min or --max, to other bounds")
      .flag("switch", "follow the branch that is born at a BP, HB or PD")
      .flag("track", "follow an LP, HB, BP or EK, solving for the parameter of its run")
      .option("track-min", "X", "a lower bound on the parameter that is solved for")
      .option("track-max", "X", "an upper bound on it")
      .flag("stability", "give every point its verdict, and the last a full report");
  add_stability_options(line);
}

/// All but the parameter and its target.
BranchOptions branch_options(const CommandLine& line) {
  BranchOptions options{.min = line.optional_number("min"),
                        .max = line.optional_number("max"),
                        .at = line.numbers("at")};
  if (line.has("step")) options.step = line.positive("step");
  if (line.has("max-steps")) options.max_steps = line.count("max-steps");
  require_finite_branch(options);
  bool needs_stability = line.has("stability");
  for (const std::string& code : line.list("stop-at")) {
    options.stop_at.push_back(point_type_of(code));
    constexpr std::array need_eigenvalues{"HB", "BP", "EK", "PD", "TR", "ZH", "HH"};
    needs_stability = needs_stability || std::ranges::count(need_eigenvalues, code) > 0;
  }
  if (needs_stability) options.stability = stability_options(line);
  if (line.has("switch") && line.has("track"))
    throw InputError("give --switch or --track, not both");
  if (!line.has("track") && (line.has("track-min") || line.has("track-max"))) {
    throw InputError("--track-min and --track-max need --track");
  }
  return options;
}

Json describe_bounds(Bounds bounds) { return {{"min", bounds.min}, {"max", bounds.max}}; }

/// What is left to do once the options are checked, the range is covered and the run has begun.
using Work = std::function<void(Run&)>;

/// The limit shows whether a mesh suits a wave. A stored one has passed that test, and at a fold it
/// would not pass again.
Wave first_wave(const CommandLine& line, Run& run) {
  const CaseProblem& setup = run.setup();
  const bool is_stored = setup.origin() && !line.has("set");
  return (is_stored ? solve_on_mesh : solve)(setup.problem(), setup.given().guess, run);
}

Work plain_work(const CommandLine& line, CaseProblem& setup, BranchOptions& options, Json& notes) {
  options.parameter = line.text("vary");
  options.to = line.number("to");
  setup.cover(options);
  if (!line.has("resume") && !line.has("set") && !line.has("accuracy") &&
      starts_on_branch_point(setup, options.parameter)) {
    const Departure from = read_departure(setup, {PointType::branch}, "continue");
    notes["bounds"] =
        describe_bounds(bounds_of(options, from.point.wave.value_of(options.parameter)));
    return [&, from](Run& run) { follow(setup.problem(), from, options, run); };
  }
  return [&](Run& run) {
    const Wave start =
        on_its_mesh(options.resume ? load_point(setup.problem(), run.directory(), "1").wave
                                   : first_wave(line, run));
    run.note("bounds", describe_bounds(bounds_of(options, start.value_of(options.parameter))));
    follow(setup.problem(), start, options, run);
  };
}

/// The bounds are the earlier run's, but for the one on the side of --to.
Work switching_work(const CommandLine& line, CaseProblem& setup, BranchOptions& options,
                    Json& notes) {
  const Departure from =
      read_departure(setup, {switchable_types.begin(), switchable_types.end()}, "--switch");
  options.parameter = line.has("vary") ? line.text("vary") : from.parameter;
  if (options.parameter != from.parameter) {
    throw InputError(fmt::format(
        "the branches cross as {0} varies; switch in {0}, and vary {1} from a point of that run",
        from.parameter, options.parameter));
  }
  Bounds bounds = earlier_bounds(setup.origin().value().run);
  if (const auto to = line.optional_number("to"))
    (*to < from.point.wave.value_of(from.parameter) ? bounds.min : bounds.max) = *to;
  bounds = {options.min.value_or(bounds.min), options.max.value_or(bounds.max)};
  options.min = bounds.min;
  options.max = bounds.max;
  setup.cover(options.parameter, bounds);
  notes["bounds"] = describe_bounds(bounds);
  return [&, from](Run& run) {
    store_departure(setup, from, run.directory());
    switch_branch(setup.problem(), from, options, run);
  };
}

Work tracking_work(const CommandLine& line, CaseProblem& setup, BranchOptions& options,
                   Json& notes) {
  const Departure from =
      read_departure(setup, {trackable_types.begin(), trackable_types.end()}, "--track");
  // The curve bounds the stable trains only where no other sideband grows.
  if (from.point.type == PointType::sideband && !options.stability) options.stability.emplace();
  options.parameter = line.text("vary");
  options.to = line.number("to");
  const Bounds solved{line.optional_number("track-min").value_or(-HUGE_VAL),
                      line.optional_number("track-max").value_or(HUGE_VAL)};
  require_trackable(from, options, solved);
  setup.cover(options);
  const double value = from.point.wave.value_of(from.parameter);
  setup.cover(from.parameter, {std::isfinite(solved.min) ? solved.min : value,
                               std::isfinite(solved.max) ? solved.max : value});
  notes["bounds"] =
      describe_bounds(bounds_of(options, from.point.wave.value_of(options.parameter)));
  notes["tracked"] = code_of(from.point.type);
  notes["solved_for"] = from.parameter;
  // The departure of a run that is resumed has no neighbours with verdicts.
  if (from.point.type == PointType::sideband)
    notes["stable_side"] = line.has("resume")
                               ? read_report(line.operands().front()).value("stable_side", "")
                               : stable_side(setup.origin().value());
  return [&, from, solved](Run& run) {
    store_departure(setup, from, run.directory());
    track(setup.problem(), from, options, solved, run);
  };
}

}  // namespace

void add_branch_options(CommandLine& line) {
  line.option("vary", "NAME", "a parameter of the case, speed, or lattice.length")
      .option("to", "X", "the value to head for")
      .option("at", "X1,X2", "values at which a point (UZ) is wanted")
      .option("min", "X", "the lower bound, in place of X or the start value")
      .option("max", "X", "the upper bound, in place of X or the start value")
      .option("step", "S", "the longest step, as a share of the distance between the bounds (0.04)")
      .option("max-steps", "N", "stop after this many steps");
}

void continue_command(CommandLine& line) {
  declare_options(line);
  Run::parse(line, introduction);
  const bool counts_anew = line.has("max-steps");
  if (line.has("resume")) inherit_branch_definition(line);
  BranchOptions options = branch_options(line);
  const bool wants_report = options.stability.has_value();
  CaseProblem setup = Run::load(line);
  const auto work_for = line.has("switch")  ? switching_work
                        : line.has("track") ? tracking_work
                                            : plain_work;
  Json notes{{"branch_options", branch_definition(line)}, {"has_verdicts", false}};
  Work work;
  setup.check([&] { work = work_for(line, setup, options, notes); });
  notes["has_verdicts"] = options.stability.has_value();
  Run run(line, setup, options.parameter, notes);
  run.carry_out([&] {
    options.resume = run.resumed_from();
    if (options.resume && options.max_steps && counts_anew)
      *options.max_steps += options.resume->steps;
    work(run);
    if (!wants_report || !options.stability) return;
    const BranchPoint& last = run.last().value();
    options.stability->is_bifurcation = is_bifurcation(last.type) || line.has("track");
    run.show_and_record(stability(setup.problem(), last.wave, *options.stability, run));
  });
}

}  // namespace shiftback

#include "support/workspace.hpp"

#include <fmt/format.h>

namespace shiftback {
namespace {

using testing::HasSubstr;

class OpenEnds : public Workspace {
 protected:
  OpenEnds() { copy(Path(SHIFTBACK_SOURCE_DIR) / "tests/cases", path(".")); }

  /// The report of a run that must give no warning.
  Json clean(const std::string& arguments) const {
    Json run = report(arguments);
    EXPECT_EQ(warnings_of(run), "") << arguments;
    return run;
  }

  void expect_all(const Path& run, const std::string& verdict) const {
    EXPECT_THAT(table(run / "branch.csv").texts("verdict"), testing::Each(verdict));
  }
};

TEST_F(OpenEnds, AFlowCarriesABistableFrontAndLeavesItStable) {
  for (const double flow : {1, -1}) {
    const Json run = clean(fmt::format("stability nagumo-drift.toml --set v={}", flow));
    EXPECT_NEAR(run["speed"], flow + std::sqrt(0.125), 1e-3);
    EXPECT_NEAR(run["fields"]["u"]["behind"], 1, 1e-6);
    EXPECT_EQ(run["stability"]["verdict"], "stable");
  }
}

TEST_F(OpenEnds, APulledFrontStaysPulledAsAFlowSweepsItBack) {
  const Json swept = clean("stability fisher-drift.toml");
  expect_relative(swept["speed"], -1, 5e-3);
  EXPECT_EQ(swept["regime"], "pulled");
  EXPECT_EQ(swept["stability"]["verdict"], "marginal");

  const Json branch =
      clean("continue fisher-drift.toml --set v=1 --vary v --to -3 --stability -o run");
  EXPECT_NEAR(branch["speed"], swept["speed"], 1e-9);
  EXPECT_EQ(branch["special_points"].size(), 2);
  expect_all("run", "marginal");
}

TEST_F(OpenEnds, ASimulatedFrontLagsAsBramsonSays) {
  const double middle_of_last_quarter = 43.75;
  expect_relative(report("simulate fisher-drift.toml --time 50")["speed"],
                  -1 - 1.5 / middle_of_last_quarter, 5e-3);
}

TEST_F(OpenEnds, ADriftBehindPushesAFront) {
  const Json run = clean("continue burgers-fisher.toml --set k=1 --vary k --to 6 --stability");
  expect_relative(run["speed"], 10.0 / 3, 5e-3);
  ASSERT_EQ(points_of_type(run, "PP").size(), 1);
  expect_relative(points_of_type(run, "PP")[0]["parameters"]["k"], 2, 5e-3);
  EXPECT_EQ(run["stability"]["verdict"], "convectively-unstable");
}

TEST_F(OpenEnds, AShockHasTheMeanSpeedOfTheStatesThatAreGiven) {
  const Json run = clean("continue shock.toml --vary high --to 1.5 --stability -o run");
  expect_relative(run["speed"], 0.75, 1e-6);
  expect_all("run", "stable");
  expect_relative(
      clean("solve shock.toml --set u.ahead=-1.5 --set 'u.guess=1 - 2.5*step(x - 5)'")["speed"],
      -0.25, 1e-6);
  expect_relative(clean("solve shock.toml --set 'u.guess=0.6*step(5 - x)'")["speed"], 0.5, 1e-6);
  expect_relative(clean("simulate shock.toml --time 30")["speed"], 0.5, 1e-4);
}

TEST_F(OpenEnds, AShockStaysInPlaceAsItsStatesMove) {
  expect_relative(clean("continue shock.toml --set high=2 --set 'u.ahead=high - 0.2*(high + 2)' "
                        "--vary high --to 8")["speed"],
                  7, 1e-5);
  expect_relative(clean("simulate shock.toml --set u.ahead=0.2 --set high=1.4 --time 30")["speed"],
                  0.8, 1e-4);
}

TEST_F(OpenEnds, TheJumpConditionsOfASystemFixWhatIsNotGiven) {
  const Json run = clean("continue bore.toml --vary high --to 3");
  const double speed = std::sqrt(9.81 * 3 * 2);
  expect_relative(run["speed"], speed, 1e-5);
  expect_relative(run["fields"]["q"]["behind"], 2 * speed, 1e-5);
  expect_relative(clean("simulate bore.toml --time 40")["speed"], std::sqrt(9.81 * 3), 1e-4);

  const Json overdone = report("solve bore.toml --set q.behind=5.4");
  expect_relative(overdone["speed"], std::sqrt(9.81 * 3), 1e-5);
  EXPECT_THAT(warnings_of(overdone), HasSubstr("levels off on q = 5.4249"));
}

TEST_F(OpenEnds, AStateBehindMustBeSteadyAndNeedsAnOpenEnd) {
  expect_error("solve nagumo --set u.behind=0.9", 2, {"behind"});
  expect_error("solve nagumo --set u.behind=1 --set wave.closure=regularized", 2,
               {"take no state behind"});
  expect_error("solve fhn-steady --set u.behind=1", 2, {"take no state behind"});
  write("half.toml", "[[field]]\nname = 'w'\nguess = 0\n" + read("fisher-left.toml"));
  expect_error("solve half.toml", 2, {"half.toml:1", "ahead"});
}

TEST_F(OpenEnds, AFrontInvadesAnUnstableStateOnItsLeft) {
  const Json run = clean("continue fisher-left.toml --vary r --to 2");
  expect_relative(run["speed"], -2 * std::sqrt(2), 5e-3);
  EXPECT_EQ(run["regime"], "pulled");
  EXPECT_EQ(run["critical_speed"], run["speed"]);
  const Json fast = clean("continue fisher-left.toml --vary speed --to -3 --stability");
  EXPECT_EQ(fast["stability"]["verdict"], "convectively-unstable");
  expect_relative(fast["stability"]["behind"]["absolute_edge"], 1 - 9.0 / 4, 0.01);
}

TEST_F(OpenEnds, TheMirroredStreamerLeavesTheSameDensity) {
  const Json right = clean("continue streamer --vary speed --to 3");
  const Json left = clean("continue streamer-left.toml --vary speed --to -3 -o run");
  expect_relative(left["fields"]["rho"]["ahead"], right["fields"]["rho"]["behind"], 1e-6);
  EXPECT_EQ(table("run/branch.csv").numbers("rho_ahead").back(), left["fields"]["rho"]["ahead"]);
}

TEST_F(OpenEnds, ABranchTurnsItsFrontAroundAndCanBeResumedAnywhere) {
  // From a front into a stable state at x = length to one that invades an unstable state at x = 0.
  const std::string branch = "continue nagumo-drift.toml --set v=0 --vary a --to 1.25 --step 0.1";
  const Json whole = clean(branch + " -o whole");
  EXPECT_EQ(whole["regime"], "pushed");
  const Table points = table("whole/branch.csv");
  for (Index k = 0; k < points.size(); ++k)
    EXPECT_NEAR(points.numbers("speed")[k], (1 - 2 * points.numbers("a")[k]) / std::sqrt(2), 1e-3);
  for (const int steps : {3, 5, 8}) {
    report(fmt::format("{} --max-steps {} --force -o part", branch, steps));
    EXPECT_NEAR(clean("continue part --resume")["speed"], whole["speed"], 1e-8);
  }
}

TEST_F(OpenEnds, APulseThatHeadsLeftSettlesAndIsSimulated) {
  const std::string mirrored =
      " fhn-pulse --set 'u.guess=(tanh((100 - x)/3) - tanh((75 - x)/3))/2'"
      " --set 'v.guess=0.075*(1 - tanh((100 - x)/8))*exp(-((x - 75)/120)^2)'";
  const double speed = clean("solve fhn-pulse")["speed"];
  expect_relative(clean("solve" + mirrored)["speed"], -speed, 1e-6);
  expect_relative(clean("simulate --time 1000" + mirrored)["speed"], -speed, 1e-4);
}

TEST_F(OpenEnds, AFieldThatIsNotCoupledAddsOnlyItsOwnSpectrum) {
  // In the weight of the front it would grow, since it diffuses so much faster.
  write("two.toml", read("fisher-drift.toml") +
                        "[[field]]\nname = 'z'\ndiffusion = 5\ndrift = 'v'\nreaction = "
                        "'-0.1*z'\nahead = 0\nguess = 0\n");
  const Json found =
      clean("stability two.toml --set v=0 --set lattice.dt=0.001 --set speed=2.5")["stability"];
  EXPECT_EQ(found["verdict"], "convectively-unstable");
  expect_relative(found["absolute_edge"], -0.1 - 2.5 * 2.5 / 20, 0.01);
  EXPECT_THAT(found["reason"].get<std::string>(), HasSubstr("exp(1.25"));
}

}  // namespace
}  // namespace shiftback

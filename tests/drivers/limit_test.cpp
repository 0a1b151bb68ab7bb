#include "support/workspace.hpp"

#include <cmath>

namespace shiftback {
namespace {

using testing::HasSubstr;

// The references are closed forms, or the PDE's values by shooting or extrapolated differences.
class Limit : public Workspace {
 protected:
  /// The one point of a type lies within its error of the reference, which has these digits.
  static void expect_point(const Json& run, const std::string& type, const std::string& parameter,
                           double reference, double accuracy, double rounding = 0) {
    const auto points = points_of_type(run, type);
    ASSERT_EQ(points.size(), 1U) << types_of(run);
    const double error = points[0]["error"];
    EXPECT_LE(error, accuracy * reference);
    EXPECT_NEAR(points[0]["parameters"][parameter], reference, 3 * error + rounding);
    EXPECT_EQ(warnings_of(run), "");
  }
};

TEST_F(Limit, EachAccuracyIsReachedWithAnHonestError) {
  for (const double accuracy : {1e-2, 1e-4, 1e-6, 1e-8}) {
    const Json run = report(fmt::format("solve nagumo --accuracy {}", accuracy));
    const double error = run["speed_error"];
    EXPECT_LE(error, accuracy * run["speed"].get<double>());
    EXPECT_NEAR(run["speed"], std::sqrt(0.2) / 4, 3 * error) << accuracy;
    EXPECT_NEAR(run["order"], 2, 0.05);
  }
}

TEST_F(Limit, ThePulseHasItsFoldToSixDigits) {
  const Json run = report("continue fhn-pulse --vary eps --to 0.02 --accuracy 1e-6 -o pulse");
  expect_point(run, "LP", "eps", 0.01031177042, 1e-6, 1e-11);
  EXPECT_EQ(run["parameters"]["eps"], 0.004);
  EXPECT_NEAR(run["speed"], 0.25968913, 3 * run["speed_error"].get<double>() + 1e-8);
  const Table branch = table("pulse/branch.csv");
  // Beside the fold, the error of a parameter moves the speed by more.
  for (Index row = 0; row < branch.size(); ++row) {
    if (branch.numbers("error")[row] == 0) {
      EXPECT_LE(branch.numbers("speed_error")[row], 1e-6 * branch.numbers("speed")[row]);
    }
    EXPECT_LE(branch.numbers("error")[row], 1e-6 * branch.numbers("eps")[row]);
  }
}

TEST_F(Limit, EveryPointOfABranchLiesOnTheExactOne) {
  const auto expect_exact = [&](const std::string& field, double from, double to,
                                double (*speed)(double)) {
    write("u.toml", fmt::format("[parameters]\np = {}\n[[field]]\nname = 'u'\n{}\n", from, field));
    const Json run = report(fmt::format("continue u.toml --vary p --to {} -o branch --force", to));
    EXPECT_EQ(run["parameters"]["p"], to) << field;
    const Table branch = table("branch/branch.csv");
    for (Index row = 0; row < branch.size(); ++row) {
      EXPECT_NEAR(branch.numbers("speed")[row], speed(branch.numbers("p")[row]),
                  3 * branch.numbers("speed_error")[row])
          << field << row;
    }
  };
  // Through the speed zero; with a lattice that changes at the first step; with a jump far down in
  // the edge; and a shock, whose tail grows.
  expect_exact("diffusion = 2\nreaction = 'u*(1 - u)*(u - p)'\nahead = 0", 0.1, 0.9,
               [](double p) { return 1 - 2 * p; });
  expect_exact("diffusion = 1\nreaction = 'u*(p - u)'\nahead = 0", 1, 100,
               [](double p) { return 2 * std::sqrt(p); });
  expect_exact("diffusion = 1\nreaction = 'step(u - p)*(1 - u)'\nahead = 0", 0.3, 0.02,
               [](double p) { return (1 - p) / std::sqrt(p); });
  expect_exact("diffusion = 0.01\ndrift = '1/(1 + p*u)'\nahead = 1\nbehind = 0", 2, 20,
               [](double p) { return 1 / (1 + p); });
}

TEST_F(Limit, TheStreamerIsFollowedToASmallDiffusion) {
  const Json run = report("continue streamer --vary D --to 0.01 --accuracy 1e-3");
  expect_relative(run["speed"], 1 + 0.2 * std::exp(-0.5), 1e-6);
  expect_relative(run["fields"]["rho"]["behind"], 0.1478001, 1e-5);
  EXPECT_LT(run["dx"], 0.02);
  EXPECT_EQ(warnings_of(run), "");
}

TEST_F(Limit, AHopfPointHasItsFrequency) {
  const Json run = report(
      "continue autocatalytic --set a=0.16 --vary a --to 0.155 --step 0.3 --stability --accuracy "
      "1e-4");
  expect_point(run, "HB", "a", 0.1572126, 1e-4, 1e-7);
  expect_relative(points_of_type(run, "HB").at(0)["frequency"], 0.0755349, 1e-5);
}

TEST_F(Limit, ASteadyStateHasItsSpecialPoints) {
  expect_point(
      report("continue fhn-steady --vary eps --to 0.01 --stability --accuracy 1e-5 -o hopf"), "HB",
      "eps", 0.0183167, 1e-5, 1e-7);
  EXPECT_EQ(report("stability hopf:HB1")["stability"]["verdict"], "marginal");
  expect_point(report("continue fhn-steady --vary eps --to 1.2 --accuracy 1e-5"), "LP", "eps",
               0.944621, 1e-5, 1e-6);
}

TEST_F(Limit, ABranchPointKeepsItsValueOnTheOtherBranch) {
  const Json run = report("continue ising-bloch --vary eps --to 0.2 --accuracy 1e-4 -o standing");
  expect_point(run, "BP", "eps", 0.25, 1e-4);
  const Json moving = report("continue standing:BP1 --switch");
  EXPECT_EQ(points_of_type(moving, "BP").at(0)["parameters"],
            points_of_type(run, "BP").at(0)["parameters"]);
  EXPECT_TRUE(moving.contains("speed_error"));
}

TEST_F(Limit, TheTransitionAndTheCriticalSpeedAreLocated) {
  expect_point(report("continue pushed --vary a --to 1 --accuracy 1e-4"), "PP", "a", 2, 1e-4);
  const Json fisher = report("continue fisher --set speed=0.5 --vary speed --to 1 --accuracy 1e-5");
  expect_relative(points_of_type(fisher, "CS").at(0)["speed"], 2 * std::sqrt(0.1), 1e-5);
}

TEST_F(Limit, AValueBesideAFoldIsNotPassedUnseen) {
  // The fold lies at 0.053449, within the error of the first lattice from this value.
  const Json both = report("continue barkley --vary eps --to 0.1 --at 0.05343");
  EXPECT_EQ(types_of(both), "EP UZ LP UZ EP ");
  const Json bounded = report("continue barkley --vary eps --to 0.05343");
  EXPECT_EQ(types_of(bounded), "EP EP ");
  EXPECT_EQ(bounded["parameters"]["eps"], 0.05343);
}

TEST_F(Limit, TheRegimeIsThatOfTheLimit) {
  // This front turns pushed at d = 2 / sqrt(3) = 1.1547.
  write("u.toml",
        "[parameters]\nd = 1.165\n[[field]]\nname = 'u'\ndiffusion = 1\nreaction = 'u + d*u^3 - "
        "u^5'\nahead = 0\n");
  EXPECT_EQ(report("solve u.toml")["regime"], "pushed");
  expect_point(report("continue u.toml --set d=1 --vary d --to 1.16"), "PP", "d",
               2 / std::sqrt(3.0), 1e-3);
}

TEST_F(Limit, AChangeOfStabilityIsLocatedOrWarnedOf) {
  // A pulled front of a phase field, whose unstable pair comes from next to the continuum.
  write("melt.toml", R"toml([parameters]
S = 1.2
[[field]]
name = "p"
diffusion = 1
reaction = "p*(1 - p)*(p - 0.5 - T)"
ahead = 0
[[field]]
name = "T"
diffusion = 5
reaction = "p*(1 - p)*(p - 0.5 - T)*0.5"
ahead = "-S"
)toml");
  const Json run = report("continue melt.toml --vary S --to 0.6 --stability");
  ASSERT_EQ(run["stability"]["unstable_count"], 2);
  if (!points_of_type(run, "HB").empty()) return;
  EXPECT_THAT(warnings_of(run), HasSubstr("may be missing"));
}

TEST_F(Limit, ATrackedFoldEndsWhereABranchHasIt) {
  report("continue barkley --vary eps --to 0.1 --stop-at LP -o first");
  const Json curve = report("continue first:LP1 --track --vary a --to 0.6 --step 0.2");
  const Json other = report("continue barkley --set a=0.6 --vary eps --to 0.1 --stop-at LP");
  EXPECT_NEAR(curve["parameters"]["eps"], other["parameters"]["eps"],
              curve["special_points"].back()["error"].get<double>() +
                  other["special_points"].back()["error"].get<double>());
}

TEST_F(Limit, EigenvaluesAreExtrapolated) {
  const Json found =
      report("stability nagumo --set a=0.5 --set lattice.dx=0.1 --accuracy 1e-4")["stability"];
  EXPECT_NEAR(found["eigenvalues"][1]["re"], -0.375, 1e-4 * 0.375);
}

TEST_F(Limit, ASimulationAndABlackBoxHaveOneToo) {
  const Json direct = report("simulate barkley --time 20");
  EXPECT_NEAR(direct["speed"], 3.921011, 3 * direct["speed_error"].get<double>() + 1e-6);
  const Json box = report("solve " SHIFTBACK_SOURCE_DIR
                          "/examples/python/fisher.toml --allow-exec --accuracy 1e-3");
  EXPECT_NEAR(box["speed"], 2 * std::sqrt(0.1), 3 * box["speed_error"].get<double>());
}

TEST_F(Limit, AStepperOfFirstOrderIsFoundOut) {
  // Its upwind drift adds a diffusion in proportion to dx.
  write("upwind.py", R"(import sys
import numpy as np
for line in sys.stdin:
    dx, duration = map(float, line.split()[3:5])
    u = np.array(sys.stdin.readline().split(), float)
    for _ in range(4):
        p = np.pad(u, 1, "edge")
        u = u + duration / 4 * (np.diff(p, 2) / dx**2 - (u - p[:-2]) / dx + u * (1 - u) * (u - 0.1))
    print(*u, flush=True)
)");
  write("upwind.toml",
        "[stepper]\ncommand = ['/usr/bin/python3', 'upwind.py']\nduration = 0.1\n[lattice]\nlength "
        "= 40\ndx = 0.4\n"
        "[[field]]\nname = 'u'\nahead = 0\nguess = '1/(1 + exp(0.7*(x - 20)))'\n");
  const Json run = report("solve upwind.toml --allow-exec --accuracy 1e-3");
  EXPECT_THAT(warnings_of(run), HasSubstr("where the order 2 is expected"));
  EXPECT_NEAR(run["order"], 1, 0.1);
  EXPECT_NEAR(run["speed"], 1 + 0.4 * std::sqrt(2.0), 3 * run["speed_error"].get<double>());
}

TEST_F(Limit, AResumedRunGoesOnInTheLimit) {
  const Json whole = report("continue barkley --vary eps --to 0.1");
  report("continue barkley --vary eps --to 0.1 --max-steps 15 -o part");
  const Json rest = report("continue part --resume");
  EXPECT_EQ(types_of(rest), "EP LP EP ");
  EXPECT_NEAR(rest["speed"], whole["speed"],
              rest["speed_error"].get<double>() + whole["speed_error"].get<double>());
  expect_error("continue part --resume --accuracy 1e-5", 2, {"takes no --accuracy"});
}

TEST_F(Limit, WhatHasNoneIsRefused) {
  expect_error("solve streamer-five-speed --accuracy 1e-3", 2, {"another model"});
  expect_error("solve nagumo --accuracy 2", 2, {"from 1e-08 to 0.1"});
  expect_error("solve nagumo --accuracy 0", 2, {"must be positive"});
}

}  // namespace
}  // namespace shiftback

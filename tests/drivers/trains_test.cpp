#include "support/workspace.hpp"

#include <fmt/format.h>

#include <numbers>

namespace shiftback {
namespace {

using std::numbers::pi;
using Trains = Workspace;

/// Of the lambda-omega train with q = 1.
double speed_of_train(double length) { return length / (2 * pi) - 2 * pi / length; }

TEST_F(Trains, APulseOnARingSlowsDownToItsShortestWavelength) {
  report("solve fhn-pulse -o pulse");
  const Json run = report(
      "continue pulse:1 --set lattice.periodic=true --vary lattice.length --to 20 --at 100 "
      "--stop-at LP -o ring");
  const Json at = points_of_type(run, "UZ").at(0);
  EXPECT_EQ(at["length"], 100);
  expect_relative(at["speed"], 0.4502261, 3e-3);
  expect_relative(points_of_type(run, "LP").at(0)["length"], 32.1222, 1e-2);
  EXPECT_EQ(warnings_of(run), "");

  // Each point has the given dx, to within the share of a site.
  const Table branch = table("ring/branch.csv");
  for (Index row = 0; row < branch.size(); ++row)
    EXPECT_NEAR(branch.numbers("dx")[row] / 0.4, 1, 0.4 / branch.numbers("length")[row]);
  expect_relative(report("solve ring:UZ1")["speed"], at["speed"], 1e-7);
  expect_relative(report("simulate ring:UZ1 --time 500")["speed"], at["speed"], 1e-4);
}

TEST_F(Trains, ABranchInTheLengthIsResumed) {
  const std::string branch =
      "continue lambda-omega --set lattice.dx=0.2 --set lattice.dt=0.01 --vary lattice.length --to "
      "9";
  report(branch + " --max-steps 7 -o run");
  expect_relative(report("continue run --resume")["speed"], report(branch)["speed"], 1e-7);
}

TEST_F(Trains, TheEckhausInstabilityIsWhereTheoryHasIt) {
  const Json run =
      report("continue lambda-omega --vary lattice.length --to 12 --step 0.15 --stability -o run");
  expect_relative(table("run/branch.csv").numbers("speed").front(), speed_of_train(20), 1e-5);
  EXPECT_EQ(table("run/branch.csv").texts("verdict").front(), "stable");
  ASSERT_EQ(types_of(run), "EP EK EP ");
  expect_relative(points_of_type(run, "EK")[0]["length"], 2 * pi * std::sqrt(5), 1e-4);
  const Json& found = run["stability"];
  EXPECT_EQ(found["verdict"], "unstable");
  EXPECT_EQ(found["ring_verdict"], "stable");
  const double k = 2 * pi / 12;
  expect_relative(found["group_velocity"], -2 * k, 1e-3);
  expect_relative(found["phase_diffusion"], 1 - 4 * k * k / (1 - k * k), 1e-3);

  const Json tracked = report("continue run:EK1 --track --vary q --to 0.5 --step 0.3");
  expect_relative(tracked["length"], 2 * pi * std::sqrt(3.5), 1e-4);
  EXPECT_EQ(tracked["stability"]["verdict"], "marginal");
}

TEST_F(Trains, AStandingPatternIsBornAtABranchPointAndHasItsOwnEckhausBand) {
  // Near its onset, the pattern of k is that of the real Ginzburg-Landau equation.
  const Json pattern = report(
      "continue lambda-omega --set q=0 --vary lattice.length --to 10 --step 0.2 --stability");
  EXPECT_EQ(pattern["speed"], 0);
  expect_relative(points_of_type(pattern, "EK").at(0)["length"], 2 * pi * std::sqrt(3), 1e-4);

  write("u.toml",
        "[parameters]\nr = 0.5\n[[field]]\nname = 'u'\ndiffusion = 1\nreaction = 'r*u - u^3'\n"
        "[lattice]\nlength = '2*pi'\nperiodic = true\n[wave]\nspeed = 'none'\n");
  const Json uniform = report("continue u.toml --vary r --to 1.2 --stability -o zero");
  expect_relative(points_of_type(uniform, "BP").at(0)["parameters"]["r"], 1, 1e-4);
  const Json born = report("continue zero:BP1 --switch --stability --step 0.15");
  EXPECT_EQ(born["speed"], 0);
  expect_relative(born["fields"]["u"]["max"], std::sqrt(0.8 / 3), 0.02);
  EXPECT_EQ(born["stability"]["ring_verdict"], "unstable");
}

TEST_F(Trains, ABranchEndsWhereItsTrainFades) {
  const Json run =
      report("continue lambda-omega --set w=1 --vary lattice.length --to 5 --step 0.1");
  expect_relative(run["length"], 2 * pi, 1e-3);
  EXPECT_EQ(types_of(run), "EP EP ");
  EXPECT_THAT(warnings_of(run), testing::HasSubstr("faded into the uniform state"));
}

TEST_F(Trains, WithAConservedTotalThePhaseDiffusionIsThatOfTheLeastDampedCurve) {
  write("u.toml", R"-([parameters]
k0 = 0.067
g = 1

[[field]]
name = "u"
diffusion = "0.1"
reaction = "v*(k0+g*u^2/(1+u^2))-u"
guess = "0.7+0.5*cos(2*pi*x/length)"

[[field]]
name = "v"
diffusion = "10"
reaction = "-v*(k0+g*u^2/(1+u^2))+u"
guess = "1.7"

[lattice]
length = 10
periodic = true
)-");
  // By Hill's method, the other curve has -0.00544.
  expect_relative(report("stability u.toml")["stability"]["phase_diffusion"], -0.1595, 0.01);
}

TEST_F(Trains, SidebandsOfAFiniteWaveNumberAreMarkedAndTracked) {
  const std::string options = " --stability --step 0.25 -o ";
  report("continue " SHIFTBACK_SOURCE_DIR "/tests/cases/aggregation.toml --vary chi --to 6" +
         options + "uniform");
  const Json pattern = report("continue uniform:BP1 --switch" + options + "pattern");
  // By Hill's method
  expect_relative(points_of_type(pattern, "EK").at(0)["parameters"]["chi"], 5.79673, 1e-5);
  EXPECT_GT(pattern["stability"]["phase_diffusion"], 0);
  EXPECT_GT(pattern["stability"]["sideband_growth"], 0);
  const Json end = report("continue pattern:EK1 --track --vary r --to 1.02 --step 1 -o curve");
  expect_relative(table("curve/branch.csv").numbers("chi").front(), 5.79673, 1e-5);
  EXPECT_EQ(end["stability"]["verdict"], "marginal");
}

TEST_F(Trains, ABlackBoxNeedsNoChange) {
  report("solve fhn-pulse -o pulse");
  const Json own = report(
      "continue pulse:1 --set lattice.periodic=true --vary lattice.length --to 60 --at 64 -o ring");
  write(
      "box.toml",
      fmt::format("[parameters]\na = 0.1\ngamma = 1\neps = 0.004\n[stepper]\nduration = 0.6\n"
                  "command = ['/usr/bin/python3', '{0}/tests/support/black_box.py', 'fhn-pulse']\n"
                  "[lattice]\nlength = 64\ndx = 0.4\nperiodic = true\n"
                  "[[field]]\nname = 'u'\nguess_file = 'ring/points/{1}.csv'\n"
                  "[[field]]\nname = 'v'\ndiffuses = false\nguess_file = 'ring/points/{1}.csv'\n",
                  SHIFTBACK_SOURCE_DIR, points_of_type(own, "UZ").at(0)["label"].get<int>()));
  const Json box =
      report("continue box.toml --allow-exec --vary lattice.length --to 60 --step 0.5 -o box");
  expect_relative(box["speed"], own["speed"], 1e-5);
  const Json found = report("stability box:last --allow-exec")["stability"];
  const Json expected = report("stability ring:last")["stability"];
  EXPECT_EQ(found["verdict"], expected["verdict"]);
  expect_relative(found["phase_diffusion"], expected["phase_diffusion"], 1e-3);
}

TEST_F(Trains, WhatARingCannotDoIsRefusedWithItsCause) {
  expect_error("continue lambda-omega --vary speed --to 1", 2, {"vary lattice.length"});
  expect_error("solve lambda-omega --set speed=1", 2, {"the length decides the speed"});
  expect_error("solve klausmeier --set speed=free", 2, {"the guess is uniform"});
  expect_error("solve lambda-omega --set u.left=0", 2, {"a ring has no walls"});
  expect_error("solve lambda-omega --set lattice.length=5", 3, {"collapsed"});
  expect_error("continue nagumo --vary lattice.length --to 30", 2, {"lattice.periodic=true"});
  expect_error("continue lambda-omega --vary lattice.length --to -1", 2, {"positive"});
  expect_error("continue lambda-omega --vary length --to 10", 2, {"lattice.length"});
}

}  // namespace
}  // namespace shiftback

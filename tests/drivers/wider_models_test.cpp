// Diffusion that varies, drifts that use slopes, carried fields, held walls and media that depend
// on x.

#include "support/workspace.hpp"

#include <fmt/format.h>

namespace shiftback {
namespace {

class WiderModels : public Workspace {
 protected:
  /// A steady state of one field on [0, 1].
  void write_steady(const std::string& field, const std::string& lattice = "") const {
    write("u.toml", fmt::format("[parameters]\np = 2\n[[field]]\nname = 'u'\n{}\n[lattice]\n"
                                "length = 1\n{}\n[wave]\nspeed = 'none'\n",
                                field, lattice));
  }

  /// The largest error of the profile of a run.
  double error_of(const Path& run, const std::function<double(double)>& exact) const {
    const Table profile = table(run / "points/1.csv");
    Vector values = profile.numbers("x");
    for (double& value : values) value = exact(value);
    return max_norm(difference(values, profile.numbers("u")));
  }
};

TEST_F(WiderModels, APorousFrontIsPushedUntilItsDiffusionAheadIsAHalf) {
  const Json run = report("continue porous --vary d --to 0.8 -o run");
  expect_relative(table("run/branch.csv").numbers("speed").front(), 1.2 / std::sqrt(2), 1e-4);
  ASSERT_EQ(types_of(run), "EP PP EP ");
  expect_relative(points_of_type(run, "PP")[0]["parameters"]["d"], 0.5, 5e-3);
  expect_relative(run["speed"], 2 * std::sqrt(0.8), 1e-4);
}

TEST_F(WiderModels, WithoutAnyDiffusionAheadTheFrontIsSharp) {
  const Json run = report("solve porous --set d=0 --accuracy 1e-2");
  EXPECT_NEAR(run["speed"], std::sqrt(0.5), 3 * run["speed_error"].get<double>());
  EXPECT_LT(run["speed_error"], 1e-2);
  EXPECT_EQ(run["regime"], "pushed");
  for (const int power : {1, 2, 3}) {  // Newman's
    const Json front = report(fmt::format(
        "solve porous --set u.diffusion=u^{0} --set 'u.reaction=u*(1 - u^{0})'", power));
    EXPECT_NEAR(front["speed"], 1 / std::sqrt(power + 1), 3 * front["speed_error"].get<double>());
  }
}

TEST_F(WiderModels, CrowdingAndAFlowLeaveTheirWavesStable) {
  for (const auto& [name, speed] :
       {std::pair{"crowding", 0.5634132}, {"carried-pulse", 0.8292658}}) {
    const Json run = report("stability " + test_case(name));
    expect_relative(run["speed"], speed, 2e-4);
    EXPECT_EQ(run["stability"]["verdict"], "stable") << name;
    EXPECT_EQ(warnings_of(run), "");
  }
}

TEST_F(WiderModels, ChemotaxisAndCrossDiffusionHaveTheSpeedsOfTheirPde) {
  expect_relative(report("solve chemotaxis")["speed"], 0.2156639, 1e-4);
  expect_relative(report("solve chemotaxis --set chi=-1 --set kappa=0.5")["speed"], 0.4663091,
                  1e-4);
}

TEST_F(WiderModels, BratusProblemFoldsInItsParameterAndInItsLength) {
  const Json run = report("continue bratu --vary lam --to 4 --stop-at LP");
  expect_relative(run["parameters"]["lam"], 3.5138307, 1e-5);
  expect_relative(run["fields"]["u"]["max"], 1.1868422, 1e-4);
  expect_relative(run["fields"]["u"]["slope"], 4, 1e-4);
  EXPECT_EQ(run["fields"]["u"]["behind"], 0);
  const Json longer =
      report("continue bratu --set lam=1 --vary lattice.length --to 3 --stop-at LP");
  expect_relative(longer["length"], std::sqrt(3.5138307), 1e-5);
}

TEST_F(WiderModels, ATrapHasTheLevelsOfAHarmonicOscillator) {
  const auto found = points_of_type(
      report("continue " + test_case("trap") + " --vary lam --to 6 --stability"), "BP");
  ASSERT_EQ(found.size(), 3);
  for (std::size_t n = 0; n < found.size(); ++n)
    expect_relative(found[n]["parameters"]["lam"], 2.0 * n + 1, 5e-3);
}

TEST_F(WiderModels, HeldWallsGiveExactProfilesAtSecondOrder) {
  using Exact = std::function<double(double)>;
  const std::vector<std::pair<std::string, Exact>> models{
      {"diffusion = 1\ndrift = 'p'\nleft = 1\nright = 'p'",
       [](double x) { return 1 + std::expm1(2 * x) / std::expm1(2); }},
      {"diffusion = 1\nvelocities = 5\nreaction = '-u'\nright = 1",
       [](double x) { return std::cosh(x) / std::cosh(1); }},
      {"diffusion = 'u^2/4'\nleft = 1\nright = 2", [](double x) { return std::cbrt(1 + 7 * x); }},
      {"diffusion = '(1 + x/length)/2'\nleft = 0\nright = 1",
       [](double x) { return std::log2(1 + x); }},
      {"diffusion = 1\ndrift = 'ddx(u)/4'\nleft = 0\nright = 1",
       [](double x) { return 4 - std::sqrt(16 - 7 * x); }},
      {"diffusion = 1\nreaction = 'ddx(u)^2 + 0*x'\nleft = 0\nright = 'log(2)'",
       [](double x) { return std::log1p(x); }},
      {"diffusion = 1\nreaction = 'step(x - 0.31)'\nright = 0",
       [](double x) { return (0.69 * 0.69 - std::pow(std::max(x - 0.31, 0.0), 2)) / 2; }}};
  for (const auto& [field, exact] : models) {
    SCOPED_TRACE(field);
    write_steady(field, "dx = 0.04\ndt = 0.0006");
    report("solve u.toml --force -o coarse");
    report("solve u.toml --force -o fine --set lattice.dx=0.02 --set lattice.dt=0.00015");
    EXPECT_LT(error_of("coarse", exact), 5e-3);
    EXPECT_LT(error_of("fine", exact), error_of("coarse", exact) / 3);
  }
}

TEST_F(WiderModels, GroundwaterLeavesThroughAWallAtWhichItsDiffusionVanishes) {
  // Dupuit's profile is a quarter of a circle.
  write_steady("diffusion = 'u'\nreaction = 1\nleft = 1\nright = 0", "dx = 0.02\ndt = 0.0001");
  report("solve u.toml -o run");
  EXPECT_LT(error_of("run", [](double x) { return std::sqrt(1 - x * x); }), 1e-3);
}

TEST_F(WiderModels, TheSlopeInALayerAtAWallHasTheAccuracy) {
  // Troesch's problem
  write_steady("diffusion = 1\nreaction = '-5*sinh(5*u)'\nleft = 0\nright = 1");
  expect_relative(report("solve u.toml")["fields"]["u"]["slope"], 12.1004954, 3e-3);
}

TEST_F(WiderModels, WhatHasNoMeaningIsRefusedWithItsCause) {
  expect_error("solve nagumo --set u.left=0", 2, {"only a steady state has walls"});
  expect_error("solve fisher --set u.diffusion=1+u --set u.velocities=5", 2,
               {"the same everywhere"});
  expect_error("solve porous --set u.diffusion=1+x", 2, {"the same everywhere"});
  expect_error("solve bratu --set u.left=x", 2, {"one value"});
  write_steady("diffusion = 1\n[[field]]\nname = 'v'\ndrift = 1");
  expect_error("solve u.toml", 2, {"piles up"});
  write_steady("diffusion = 'x - 0.3'\nreaction = '1 - u'\nguess = 1");
  expect_error("solve u.toml", 3, {"the diffusion of u is -0."});
  write_steady("diffusion = '1 + u'\nleft = 0\nright = 1", "dx = 0.05\ndt = 0.001");
  expect_error("solve u.toml", 3, {"too long for the transport of u", "Lower lattice.dt"});
}

}  // namespace
}  // namespace shiftback

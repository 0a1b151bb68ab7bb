#include "support/workspace.hpp"

#include <fmt/format.h>

namespace shiftback {
namespace {

using testing::HasSubstr;
using Waves = Workspace;

const std::string papers_counts = " --set coarse.steps=15 --set coarse.lifting_steps=10";

TEST_F(Waves, TheStreamerLeavesTheReferenceDensityBehind) {
  const std::vector<std::pair<std::string, double>> runs{
      {"solve streamer", 0.129176},
      {"continue streamer --vary speed --to 2.5", 0.131716},
      {"continue streamer --vary speed --to 3", 0.134820},
      {"continue streamer --vary D --to 0.5", 0.135539},
      {"continue streamer --vary D --to 2", 0.120885},
      {"continue streamer --vary E_plus --to -2", 0.576544}};
  for (const auto& [arguments, density] : runs) {
    SCOPED_TRACE(arguments);
    const Json run = report(arguments);
    expect_relative(run["fields"]["rho"]["behind"], density, 1e-3);
    EXPECT_EQ(warnings_of(run), "");
    if (run.value("varied", "") == "speed") continue;
    const double field = -run["parameters"]["E_plus"].get<double>();
    const double diffusion = run["parameters"]["D"];
    expect_relative(run["speed"], field + 2 * std::sqrt(diffusion * field * std::exp(-1 / field)),
                    1e-3);
  }
}

TEST_F(Waves, NagumosSpeedIsThatOfALongSimulation) {
  const Json simulated = report("simulate nagumo --time 200 --set lattice.length=20");
  EXPECT_NEAR(simulated["speed"], 0.1118072, 1e-7);
  EXPECT_EQ(warnings_of(simulated), "");
  expect_relative(report("solve nagumo")["speed"], simulated["speed"], 2e-5);
}

TEST_F(Waves, TheUnitsOfAModelDoNotMatter) {
  const double speed = report("solve nagumo")["speed"];
  for (const char* unit : {"1e-6", "1e6"}) {
    expect_relative(report(fmt::format("solve nagumo --set 'u.reaction=u*(1 - u/{0})*(u/{0} - a)' "
                                       "--set 'u.guess={0}/(1 + exp(2*x - 10))'",
                                       unit))["speed"],
                    speed, 1e-6);
    expect_relative(report(fmt::format("solve nagumo --set 'u.reaction={0}*u*(1 - u)*(u - a)' "
                                       "--set D=0.1*{0} --set lattice.dt=0.001/{0}",
                                       unit))["speed"],
                    speed * std::stod(unit), 1e-5);
  }
}

TEST_F(Waves, TheSlowPulseHasTheSpeedOfAutosManual) {
  const Json run =
      report("continue fhn-pulse --set gamma=0 --set eps=0.0025 --vary a --to 0.3 --at 0.179286");
  expect_relative(points_of_type(run, "UZ").at(1)["speed"], 0.21, 2e-3);
}

TEST_F(Waves, AFrontMayRetreat) {
  expect_relative(report("solve nagumo --set a=0.75")["speed"], -0.1118072, 2e-5);
  expect_relative(report("simulate nagumo --set a=0.75 --time 100")["speed"], -0.1118072, 2e-5);
}

TEST_F(Waves, WeightedLiftingBiasesTheSpeedAndSlavingHardlyDoes) {
  const auto bias = [&](const std::string& lifting) {
    const double speed = report("solve nagumo --set coarse.lifting=" + lifting)["speed"];
    return std::abs(speed / 0.1118072 - 1);
  };
  EXPECT_NEAR(bias("weighted"), 0.026, 0.01);
  EXPECT_LT(bias("slaving"), 1e-4);
}

TEST_F(Waves, ThePulseRoundsItsFoldAndReturnsSlow) {
  const Json run = report("continue fhn-pulse --vary eps --to 0.02 --at 0.008");
  const auto ends = points_of_type(run, "EP");
  ASSERT_EQ(ends.size(), 2);
  expect_relative(ends[0]["speed"], 0.5292658, 2e-3);
  expect_relative(ends[1]["speed"], 0.2596891, 2e-3);
  EXPECT_EQ(run["parameters"]["eps"], 0.004);
  const auto folds = points_of_type(run, "LP");
  ASSERT_EQ(folds.size(), 1);
  expect_relative(folds[0]["parameters"]["eps"], 0.01031177, 2e-3);
  const auto requested = points_of_type(run, "UZ");
  ASSERT_EQ(requested.size(), 2);
  for (const Json& point : requested) EXPECT_EQ(point["parameters"]["eps"], 0.008);
}

TEST_F(Waves, ThePapersFormulationSolvesItsModels) {
  const std::string formulation =
      " --set wave.closure=regularized --set coarse.shift=euler"
      " --set solver.jacobian=finite-difference" +
      papers_counts;
  for (const std::string name : {"fisher", "streamer"}) {
    const Json run = report(fmt::format("solve {}{}", name, formulation));
    EXPECT_EQ(run["frame_speed"], run["critical_speed"]);
    EXPECT_NEAR(run["speed"], run["frame_speed"].get<double>() - run["alpha"].get<double>() / 0.015,
                1e-12);
    EXPECT_GT(run["alpha"], 0);
    expect_relative(run["speed"], run["critical_speed"], 0.1);
    EXPECT_THAT(warnings_of(run), HasSubstr("the length of the domain picks the speed"));
    expect_error(fmt::format("continue {} --vary speed --to 3{}", name, formulation), 2,
                 {"alpha takes up any change"});
  }
}

TEST_F(Waves, TheRegularizedClosureFindsTheTrueSpeedOfABistableFront) {
  const Json run = report("solve nagumo --set wave.closure=regularized --set speed=0.12");
  expect_relative(run["speed"], 0.1118072, 1e-4);
}

TEST_F(Waves, ASolveCostsAFractionOfThePapers) {
  EXPECT_LE(report("solve fisher" + papers_counts)["cost"]["lattice_steps"], 500);
  EXPECT_LE(report("solve streamer" + papers_counts)["cost"]["lattice_steps"], 800);
}

TEST_F(Waves, APointOfABranchCostsEightCoarseStepsAtMost) {
  for (const std::string branch : {"continue fisher --vary speed --to 1.5 --set lattice.grow=false",
                                   "continue streamer --vary speed --to 3"}) {
    const Json run = report(branch + papers_counts);
    EXPECT_LE(run["cost"]["lattice_steps"], 200 * run["points"].get<int>()) << branch;
  }
}

TEST_F(Waves, GmresCountsStayFlatAsTheLatticeGrows) {
  const auto iterations = [&](const std::string& settings) -> int {
    return report("solve fisher" + papers_counts + settings)["cost"]["gmres_iterations"];
  };
  const int on_400 = iterations("");
  for (const int factor : {2, 4, 8, 16}) {
    EXPECT_LE(iterations(fmt::format(" --set lattice.length={}", 10 * factor)), on_400 + 2);
    EXPECT_LE(
        iterations(fmt::format(" --set lattice.dx=0.025/{0} --set lattice.dt=0.001/{0}^2", factor)),
        on_400 + 2);
  }
}

TEST_F(Waves, TheChoiceOfSolverChangesOnlyTheCost) {
  const std::string branch = "continue streamer --vary D --to 1.2 --step 0.2";
  const Json band = report(branch);
  const Json ifpack2 = report(branch + " --set solver.factorization=ifpack2");
  EXPECT_EQ(ifpack2["cost"]["gmres_iterations"], band["cost"]["gmres_iterations"]);
  for (const Json& other : {ifpack2, report(branch + " --set solver.jacobian=finite-difference")}) {
    EXPECT_NEAR(other["fields"]["rho"]["behind"], band["fields"]["rho"]["behind"], 1e-7);
  }
  const Json plain = report("solve nagumo --set solver.preconditioner=none");
  EXPECT_NEAR(plain["speed"], report("solve nagumo")["speed"], 1e-7);
  EXPECT_GT(plain["cost"]["gmres_iterations"], 50);
}

}  // namespace
}  // namespace shiftback

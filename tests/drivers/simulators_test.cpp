#include "support/simulator_case.hpp"
#include "support/workspace.hpp"

#include <gmock/gmock.h>

namespace shiftback {
namespace {

using testing::HasSubstr;

class Simulator : public Workspace {
 protected:
  Json run(const std::string& command, const SimulatorCase& given) const {
    write("box.toml", given.text());
    return report(command + " box.toml --allow-exec");
  }

  void expect_refusal(const SimulatorCase& given, int status,
                      const std::vector<std::string>& parts) const {
    write("box.toml", given.text());
    expect_error("solve box.toml --allow-exec", status, parts);
  }
};

TEST_F(Simulator, ASpectralOneHasTheCriticalSpeed) {
  const Json wave = run("stability --count 2", {"spectral", "r = 1", 0.02});
  EXPECT_NEAR(wave["speed"], 2, 1e-4);
  EXPECT_EQ(wave["stability"]["verdict"], "marginal");
  EXPECT_EQ(warnings_of(wave), "");
}

TEST_F(Simulator, OneThatClipsKeepsTheGrowthOfTheStateAhead) {
  const Json wave = run("stability --count 2", {"clipped"});
  expect_relative(wave["speed"], 1.99337, 1e-5);
  // Twenty Euler steps.
  EXPECT_NEAR(wave["stability"]["ahead"]["essential_edge"], 200 * std::log(1.005), 1e-6);
  EXPECT_EQ(wave["stability"]["verdict"], "marginal");
}

TEST_F(Simulator, AnAdaptiveOneTakesFewCallsOrIsToldOfItsTolerance) {
  const Json wave = run("solve", {"adaptive"});
  expect_relative(wave["speed"], 2.0033, 1e-3);
  EXPECT_LT(wave["cost"]["lattice_steps"], 500);
  expect_refusal({"loose"}, 2, {"tighten its tolerances"});
}

TEST_F(Simulator, ADegenerateDiffusionDrivesASharpFrontHoweverLongTheDomainIs) {
  for (const double length : {40, 160}) {
    const Json wave = run("solve", {"porous", "r = 1", 0.05, length, 0.1});
    expect_relative(wave["speed"], std::sqrt(0.5), 5e-4);
    EXPECT_EQ(wave["critical_speed"], 0);
    EXPECT_EQ(wave["regime"], "pushed");
  }
  const Json branch = run("continue --vary r --to 2", {"porous", "r = 1", 0.05, 40, 0.1});
  expect_relative(branch["speed"], 1, 3e-3);
}

TEST_F(Simulator, ANeuralFieldGetsItsVerdict) {
  const Json wave = run("stability --count 2", {"neural", "beta = 20\nh = 0.3", 0.1, 60, 0.1});
  expect_relative(wave["speed"], 0.69358, 1e-4);
  EXPECT_EQ(wave["stability"]["verdict"], "stable");
}

TEST_F(Simulator, GenerationsSpreadAtTheirExactSpeedUnlessTheKernelIsFat) {
  const Json wave = run("stability --count 2", {"generations", "R = 2\ns = 1", 1});
  expect_relative(wave["speed"], std::sqrt(2 * std::log(2)), 1e-6);
  EXPECT_EQ(wave["stability"]["verdict"], "marginal");
  expect_refusal({"fat_tailed", "R = 2", 1}, 3, {"keeps accelerating"});
}

TEST_F(Simulator, AMapThatOvershootsOrHasASteepEdgeIsMarginalAtItsCriticalSpeed) {
  const Json ricker =
      run("continue --vary r --to 1.97 --step 0.3 --stability", {"ricker", "r = 1", 1, 80, 0.25});
  expect_relative(ricker["speed"], std::sqrt(2 * 1.97), 1e-6);
  EXPECT_EQ(ricker["stability"]["verdict"], "marginal");
  EXPECT_EQ(run("stability --count 2", {"top_hat", "R = 5", 1, 30, 0.1})["stability"]["verdict"],
            "marginal");
}

TEST_F(Simulator, IteratesBeyondAClipDoNotStallNewtonsMethod) {
  const SimulatorCase given{
      "epidemic",
      "R = 5\nfloor = 0",
      0.02,
      60,
      0.2,
      "guess = '0.4/cosh((x - 30)/2)^2'\n[[field]]\nname = 'spent'\ndiffuses = false\n"
      "ahead = 0\nguess = '1/(1 + exp(x - 30))'"};
  const Json clipped = run("solve", given);
  expect_relative(clipped["speed"], 4, 0.01);
  EXPECT_LT(clipped["cost"]["lattice_steps"],
            1.5 * run("solve --set floor=-1", given)["cost"]["lattice_steps"].get<double>());
}

TEST_F(Simulator, AFourthDerivativeKeepsAFrontSteadyUpToItsLimit) {
  // The saddle point of 1 + nu^2 - gamma nu^4, which turns complex at gamma = 1/12.
  constexpr double gamma = 0.075;
  const double square = (1 - std::sqrt(1 - 12 * gamma)) / (6 * gamma);
  const Json wave = run("stability --count 2", {"fourth_order", "gamma = 0.075", 0.1, 80, 0.25});
  expect_relative(wave["speed"], (1 + square - gamma * square * square) / std::sqrt(square), 1e-5);
  EXPECT_EQ(wave["stability"]["verdict"], "marginal");
  expect_refusal({"fourth_order", "gamma = 0.1", 0.1, 80, 0.25}, 3, {"not steady in any frame"});
}

TEST_F(Simulator, StagesWithAnExponentialKernelAreMarginal) {
  const Json wave =
      run("stability --count 2",
          {"stages", "R = 5", 1, 80, 0.4,
           "guess = '0.7/(1 + exp(x/2 - 20))'\n[[field]]\nname = 'plants'\ndiffuses = false\n"
           "ahead = 0\nguess = '0.3/(1 + exp(x/2 - 20))'"});
  expect_relative(wave["speed"], 0.89908, 1e-3);
  EXPECT_EQ(wave["stability"]["verdict"], "marginal");
}

TEST_F(Simulator, ACutOffIsReported) {
  const Json wave = run("stability --count 2", {"cut_off"});
  EXPECT_THAT(warnings_of(wave), HasSubstr("cut-off"));
  EXPECT_EQ(wave["stability"]["verdict"], "unknown");
}

TEST_F(Simulator, StabilityTakesFewCalls) {
  write("box.toml", SimulatorCase{"nerve", "a = 0.1\neps = 0.005", 0.2, 300, 0.5,
                                  "diffusion = 1\nreaction = 'u*(1 - u)*(u - a) - v'\n[[field]]\n"
                                  "name = 'v'\nahead = 0\nreaction = 'eps*(u - v)'"}
                        .text());
  EXPECT_LT(report("solve box.toml --allow-exec -o start")["cost"]["lattice_steps"], 200);
  const std::string branch = "continue start:1 --allow-exec --vary eps --to 0.02 --jobs 2";
  const Json judged = report(branch + " --stability");
  EXPECT_EQ(types_of(judged), "EP LP EP ");
  expect_relative(points_of_type(judged, "LP").at(0)["parameters"]["eps"], 0.0103, 3e-3);
  EXPECT_EQ(judged["stability"]["unstable_count"], 1);
  EXPECT_LT(judged["cost"]["lattice_steps"],
            8 * report(branch)["cost"]["lattice_steps"].get<int>());
}

TEST_F(Simulator, APoorApproximatePdeDecidesNoValue) {
  SimulatorCase given{"implicit", "a = 0.25"};
  const Json alone = run("stability --count 2", given);
  given.field = "diffusion = 1.4\ndrift = 0.1\nreaction = '0.7*u*(1 - u)*(u - 0.8*a)'";
  const Json guided = run("stability --count 2", given);
  EXPECT_NEAR(guided["speed"], alone["speed"], 1e-6);
  EXPECT_NEAR(guided["stability"]["absolute_edge"], alone["stability"]["absolute_edge"], 1e-5);
  given.field += "\ndiffuses = false";
  expect_refusal(given, 2, {"box.toml:", "just the fields that diffuse"});
}

TEST_F(Simulator, TheFortranExampleFollowsTheExactSpeed) {
  ASSERT_EQ(
      shell("cp " SHIFTBACK_SOURCE_DIR "/examples/fortran/nagumo.* . && gfortran -O2 -Wall -Werror "
            "nagumo.f90 -o nagumo")
          .status,
      0);
  const Json branch =
      report("continue nagumo.toml --allow-exec --vary a --to 0.75 --stability --step 0.2");
  expect_relative(branch["speed"], -0.5 / std::sqrt(2), 1e-3);
  EXPECT_EQ(branch["stability"]["verdict"], "stable");
}

}  // namespace
}  // namespace shiftback

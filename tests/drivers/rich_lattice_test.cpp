#include "support/workspace.hpp"

#include <fmt/format.h>

namespace shiftback {
namespace {

using RichLattices = Workspace;

TEST_F(RichLattices, FisherConvergesAtSecondOrderOnEach) {
  for (const char* velocities : {"u.velocities=5", "'u.weights=[\"1/6\", \"2/3\", \"1/6\"]'",
                                 "'u.weights=[0.02, 0.18, 0.6, 0.18, 0.02]'"}) {
    const auto error = [&](int refinement) {
      const Json wave = report(fmt::format(
          "solve fisher --set {0} --set lattice.dx=0.05/{1} --set lattice.dt=0.006/{1}^2",
          velocities, refinement));
      return wave["speed"].get<double>() - 2 * std::sqrt(0.1);
    };
    EXPECT_NEAR(error(2) / error(4), 4, 0.1) << velocities;
  }
}

TEST_F(RichLattices, EqualRatesForAllPopulationsAreAPlainReaction) {
  const std::string row = R"(["(1 - u)/3", "(1 - u)/3", "(1 - u)/3"])";
  const Json matrix = report(fmt::format(
      "solve fisher --set u.reaction=0 --set 'u.population_reaction=[{0}, {0}, {0}]'", row));
  const Json plain = report("solve fisher");
  EXPECT_NEAR(matrix["speed"], plain["speed"], 1e-10);
  EXPECT_NEAR(matrix["fields"]["u"]["slope"], plain["fields"]["u"]["slope"], 1e-7);
}

TEST_F(RichLattices, TheFiveSpeedFrontContinuesAndTravelsAsDirectSimulationDoes) {
  const Json branch = report("continue streamer-five-speed --vary E_plus --to -1.5");
  EXPECT_EQ(warnings_of(branch), "");
  const Json front = report("solve streamer-five-speed");
  EXPECT_GT(branch["speed"], front["speed"].get<double>() + 0.5);

  // A pulled front lags by a multiple of 1/t, which two times remove.
  const auto simulated = [&](int time) -> double {
    return report(fmt::format(
        "simulate streamer-five-speed --set lattice.length=400 --set 'rho.guess=0.1*step(100 - x)' "
        "--set 'E.guess=-step(x - 100)' --time {}",
        time))["speed"];
  };
  expect_relative(2 * simulated(300) - simulated(150), front["critical_speed"], 5e-3);
}

TEST_F(RichLattices, BadWeightsAndMatricesAreRefused) {
  expect_error("solve fisher --set 'u.weights=[0.2, 0.5, 0.3]'", 2, {"opposite velocities"});
  expect_error("solve fisher --set 'u.weights=[0.33, 0.33, 0.33]'", 2, {"sum to 0.99"});
  expect_error("solve fisher --set 'u.population_reaction=[[1, 0], [0, 1]]'", 2, {"3 rows of 3"});
  expect_error(
      "solve fisher --set u.ahead=1 --set 'u.population_reaction=[[1,0,0], [0,1,0], [0,0,1]]'", 2,
      {"not steady"});
}

}  // namespace
}  // namespace shiftback

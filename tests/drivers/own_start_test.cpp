#include "support/workspace.hpp"

#include <cmath>
#include <numbers>

namespace shiftback {
namespace {

using testing::HasSubstr;

class OwnStart : public Workspace {
 protected:
  /// The case u.toml of one field that diffuses at the rate 1, with more lines after it.
  void write_field(const std::string& reaction, const std::string& more = "ahead = 0") const {
    write("u.toml",
          fmt::format(
              "[parameters]\np = 0.25\n[[field]]\nname = 'u'\ndiffusion = 1\nreaction = '{}'\n{}\n",
              reaction, more));
  }

  static constexpr const char* nagumo = "u*(1 - u)*(u - p)";
  static constexpr double nagumo_speed = std::numbers::sqrt2 / 4;
};

TEST_F(OwnStart, APulseIsFollowedRoundItsFold) {
  const Json run = report("continue barkley --vary eps --to 0.1 --stability -o branch");
  expect_relative(table("branch/branch.csv").numbers("speed").front(), 3.921011, 1e-5);
  EXPECT_EQ(types_of(run), "EP LP EP ");
  expect_relative(points_of_type(run, "LP").at(0)["parameters"]["eps"], 0.053448, 3e-5);
  EXPECT_THAT(run["start"]["taken"].get<std::string>(), HasSubstr("a pulse"));
}

TEST_F(OwnStart, WavesInPhysicalUnitsAreStable) {
  for (const char* name : {"hodgkin-huxley", "schloegl"})
    EXPECT_EQ(report(std::string("stability ") + name)["stability"]["verdict"], "stable") << name;
}

TEST_F(OwnStart, AnEpidemicLeavesItsFinalSize) {
  expect_relative(report("solve epidemic")["fields"]["S"]["behind"], 0.203188, 1e-4);
}

TEST_F(OwnStart, AnInvasionTurnsPushed) {
  const Json run = report("continue invasion --vary a2 --to 20");
  expect_relative(run["speed"], 1.51764, 1e-5);
  EXPECT_EQ(types_of(run), "EP PP EP ");
}

TEST_F(OwnStart, AFlameHasRoomBehindItForItsEigenvalues) {
  // With room for its profile alone, the Hopf point of 6.56 is found at 6.39.
  EXPECT_EQ(report("stability combustion --set beta=6.48 --count 1")["stability"]["verdict"],
            "stable");
  EXPECT_EQ(report("stability combustion --set beta=6.65 --count 1")["stability"]["verdict"],
            "unstable");
}

TEST_F(OwnStart, ASideBranchHasNoFoldBesideItsBranchPoint) {
  EXPECT_EQ(types_of(report("continue gray-scott --vary k --to 0.07 --stability")), "EP BP EP ");
}

TEST_F(OwnStart, TheUnitsDoNotMatter) {
  for (const auto [size, rate, diffusion] :
       {std::array{1e-12, 1e9, 1e-15}, std::array{1e15, 1e-8, 1e7},
        std::array{-3e4, 1e-11, 1e-3}}) {
    write_field(fmt::format("{1}*u*(1 - u/({0}))*(u/({0}) - p)", size, rate));
    const Json run = report(fmt::format("solve u.toml --set u.diffusion={}", diffusion));
    expect_relative(run["speed"], nagumo_speed * std::sqrt(rate * diffusion), 1e-5);
  }
}

TEST_F(OwnStart, OfSeveralWavesTheFastestIsTakenAndTheOthersAreNamed) {
  // Fronts lead into u = 5 from 7 and from 4.
  write_field("-(u - 4)*(u - 4.8)*(u - 5)*(u - 5.2)*(u - 7)", "ahead = 5");
  const Json first = report("solve u.toml");
  EXPECT_NEAR(first["fields"]["u"]["behind"], 7, 1e-2);
  EXPECT_THAT(warnings_of(first), HasSubstr("--set u.behind=4"));
  const Json second = report("solve u.toml --set u.behind=4");
  EXPECT_NEAR(second["fields"]["u"]["behind"], 4, 1e-2);
  EXPECT_LT(second["speed"], first["speed"]);
  EXPECT_EQ(warnings_of(second), "");
}

TEST_F(OwnStart, ASteepEdgeIsResolved) {
  // Nicholson's blowflies, and bacteria that move far less than their food.
  write_field("20*u*exp(-u) - u");
  expect_relative(report("solve u.toml")["speed"], 2 * std::sqrt(19.0), 1e-4);
  write_field(
      "-2*b*u/(0.1 + u)",
      "ahead = 1\n[[field]]\nname = 'b'\ndiffusion = 0.01\nreaction = 'b*u/(0.1 + u)'\nahead = 0");
  expect_relative(report("solve u.toml")["speed"], 2 * std::sqrt(0.01 / 1.1), 1e-4);
}

TEST_F(OwnStart, AColdMixtureCountsAsSteady) {
  // The flame of Zeldovich and Frank-Kamenetskii, whose speed tends to 1 with the activation
  // energy.
  write_field("200*(1 - u)*exp(-20*(1 - u)/(1 - 0.85*(1 - u)))");
  EXPECT_NEAR(report("solve u.toml")["speed"], 0.95, 0.03);
  write_field("1e-12 - u^2", "ahead = 0\n[[field]]\nname = 'v'\nreaction = '1e-12'\nahead = 0");
  expect_error("solve u.toml", 2, {"not steady"});
}

TEST_F(OwnStart, AFractionalPowerMayMeetTheEndOfItsTail) {
  // Its front is (1 + exp(k x))^(-2), and moves at 1 / sqrt(1.5).
  write_field("u^1.5*(1 - u^0.5)", "ahead = 0\nbehind = 1");
  expect_relative(report("solve u.toml")["speed"], 1 / std::sqrt(1.5), 1e-3);
}

TEST_F(OwnStart, AHighPowerDoesNotOverflowTheSearch) {
  write_field("u^(p + 1)*(1 - u^p)");
  expect_relative(report("solve u.toml --set p=3")["speed"], 0.5, 1e-3);
}

TEST_F(OwnStart, WithoutAWaveItSaysWhatWasTried) {
  expect_error("solve barkley --set eps=0.08", 3,
               {"no wave", "a stimulus of u = 1, v = 0", "more excitable"});
  write_field("-u - u^3");
  expect_error("solve u.toml", 3, {"no other uniform state"});
}

TEST_F(OwnStart, AWaveMayMoveLeft) {
  write_field("u*(1 - u)", "drift = 0.5\nbehind = 0");
  expect_relative(report("solve u.toml")["speed"], -1.5, 1e-3);
}

TEST_F(OwnStart, APrescribedSpeedNeedsNoGuess) {
  write_field("u*(1 - u)");
  // The exact front of Ablowitz and Zeppetella.
  const Json run = report("solve u.toml --set 'speed=5/sqrt(6)'");
  expect_relative(run["fields"]["u"]["slope"], 8 / (27 * std::sqrt(6.0)), 1e-4);
  expect_relative(report("solve u.toml --set speed=40")["fields"]["u"]["slope"], 1.0 / 160, 1e-3);
}

TEST_F(OwnStart, WhatIsGivenOfALatticeIsKept) {
  write_field(nagumo);
  for (const auto& [key, value] :
       {std::pair{"dx", 0.25}, std::pair{"dt", 0.01}, std::pair{"length", 200.0}}) {
    const Json run = report(fmt::format(
        "continue u.toml --vary p --to 0.1 --step 0.5 --set lattice.{}={}", key, value));
    expect_relative(run[key], value, 0.01);
    expect_relative(run["speed"], 0.4 * std::numbers::sqrt2, 1e-2);
    EXPECT_EQ(run.contains("speed_error"), key == std::string("length"));
  }
  const Json whole = report("solve u.toml --set lattice.dx=0.25 --set lattice.dt=0.02");
  EXPECT_EQ(whole["dx"], 0.25);
  EXPECT_EQ(whole["dt"], 0.02);
}

TEST_F(OwnStart, AGuessNeedsNoLattice) {
  write("front.csv", "x,u\n0,1\n8,0.99\n12,0.9\n15,0.5\n18,0.1\n22,0.01\n30,0\n");
  for (const char* guess : {"guess = '1/(1 + exp(x - 300))'", "guess = 'step(length/2 - x)'",
                            "guess_file = 'front.csv'"}) {
    write_field(nagumo, std::string("ahead = 0\n") + guess);
    expect_relative(report("solve u.toml")["speed"], nagumo_speed, 1e-5);
  }
}

TEST_F(OwnStart, ASteadyStateStartsUniformAndNeedsItsLength) {
  write_field("p*u - u^3", "[wave]\nspeed = 'none'");
  expect_error("solve u.toml", 2, {"length", "a steady state"});
  const Json run = report("continue u.toml --set lattice.length=4 --vary p --to 1");
  const Json point = points_of_type(run, "BP").at(0);
  EXPECT_NEAR(point["parameters"]["p"], std::pow(std::numbers::pi / 4, 2),
              3 * point["error"].get<double>());
}

TEST_F(OwnStart, CheckAndTheStoredCaseShowWhatWasChosen) {
  const Json implied = Json::parse(shell("shiftback check barkley --json").out);
  EXPECT_THAT(implied["chosen"], testing::ElementsAre("length", "dx", "dt"));
  EXPECT_EQ(implied["accuracy"], 1e-3);
  EXPECT_EQ(implied["fields"]["u"]["omega"], 1);

  const Json first = report("solve barkley -o first");
  EXPECT_THAT(read("first/case.toml"),
              HasSubstr(fmt::format("dx = {}", implied["dx"].get<double>())));
  expect_relative(report("solve first/case.toml")["speed"], first["speed"], 1e-8);
  const Json own = report("solve first:1 --set lattice.dx=0.05");
  EXPECT_EQ(own["dx"], 0.05);
  EXPECT_FALSE(own.contains("speed_error"));
}

TEST_F(OwnStart, ALatticeOfTheUsersOwnMustBeWhole) {
  write_field(nagumo, "ahead = 0\nvelocities = 5");
  expect_error("solve u.toml", 2, {"u.toml", "[lattice] lacks", "velocities"});
}

}  // namespace
}  // namespace shiftback

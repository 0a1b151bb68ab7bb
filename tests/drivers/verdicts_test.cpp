#include "support/workspace.hpp"

#include <fmt/format.h>

namespace shiftback {
namespace {

using testing::HasSubstr;

class Verdicts : public Workspace {
 protected:
  Verdicts() { copy(Path(SHIFTBACK_SOURCE_DIR) / "tests/cases", path(".")); }

  Json stability(const std::string& arguments) const {
    return report("stability " + arguments)["stability"];
  }

  static std::vector<std::string> failed_checks(const Json& run) {
    std::vector<std::string> names;
    for (const Json& check : run.at("checks")) {
      if (check.at("passed") == false) names.push_back(check.at("name"));
    }
    return names;
  }

  /// A run that must end with status 3, because of this check.
  void expect_rejected(const std::string& arguments, const std::string& check,
                       const std::string& cure) const {
    const Outcome outcome = shell("shiftback " + arguments + " --json --no-figures");
    EXPECT_EQ(outcome.status, 3) << arguments;
    EXPECT_THAT(outcome.err, HasSubstr(cure));
    EXPECT_THAT(failed_checks(Json::parse(outcome.out)), testing::Contains(check));
  }

  void expect_unknown(const std::string& arguments, const std::string& check,
                      const std::string& cure) const {
    const Json run = report("stability " + arguments);
    EXPECT_EQ(run["stability"]["verdict"], "unknown") << arguments;
    EXPECT_THAT(run["stability"]["reason"].get<std::string>(), HasSubstr(cure));
    EXPECT_THAT(failed_checks(run), testing::Contains(check));
  }
};

TEST_F(Verdicts, NoCheckFailsOnAShippedCase) {
  for (const auto& file :
       std::filesystem::directory_iterator(Path(SHIFTBACK_SOURCE_DIR) / "data")) {
    const Json run = report("stability --count 2 " + file.path().stem().string());
    EXPECT_GE(run["checks"].size(), 4) << file;
    EXPECT_THAT(failed_checks(run), testing::IsEmpty()) << file;
    EXPECT_EQ(warnings_of(run), "") << file;
  }
}

TEST_F(Verdicts, AFrontThatItsDomainCutsIsRejected) {
  expect_rejected("solve nagumo --set lattice.length=1.2 --set lattice.grow=false", "ends",
                  "lattice.length to 8");
  expect_relative(report("solve nagumo --set lattice.length=8")["speed"], std::sqrt(0.2) / 4, 1e-3);
}

TEST_F(Verdicts, ASpeedThatTheLiftingSpoilsIsRejected) {
  expect_rejected("solve nagumo --set coarse.lifting=weighted --set coarse.steps=3", "simulation",
                  "lifting");
  EXPECT_THAT(warnings_of(report("solve nagumo --set coarse.lifting=weighted")),
              HasSubstr("short simulation"));
}

TEST_F(Verdicts, ABranchOfShocksEndsWhereARarefactionSplitsOff) {
  // Buckley and Leverett's flux, whose tangent from the origin touches it at sqrt(1/3).
  const std::string flux =
      " --set 'u.drift=u/(u^2 + (1 - u)^2/2)' --set nu=0.2 --set high=0.5 --set lattice.dt=0.001";
  expect_rejected("continue shock.toml --vary high --to 0.8 -o run" + flux, "shock", "rarefaction");
  EXPECT_NEAR(table("run/branch.csv").numbers("high").back(), std::sqrt(1.0 / 3) - 0.007, 0.007);
}

/// Gasless combustion, whose rate has no value at or below the temperature ahead.
TEST_F(Verdicts, AFlameBurnsIntoAbsoluteZero) {
  write("cold.toml",
        "[lattice]\nlength = 100\ndx = 0.2\ndt = 0.01\n"
        "[[field]]\nname = 'T'\ndiffusion = 1\nreaction = 'Y*exp(-1/T)'\nahead = 0\nguess = "
        "'step(50 - x)/2'\n"
        "[[field]]\nname = 'Y'\nreaction = '-2*Y*exp(-1/T)'\nahead = 1\nguess = 'step(x - 50)'\n");
  const Json flame = report("stability cold.toml");
  expect_relative(flame["speed"], 0.351984, 2e-3);
  EXPECT_EQ(flame["stability"]["unstable_count"], 0);
}

TEST_F(Verdicts, AThresholdThatTheLatticeMissesGetsNoVerdictUntilItIsResolved) {
  const std::string front =
      "mckean-front.toml --count 1 --set 'u.reaction=-u + (1 + tanh((u - a)/0.01))/2' --set "
      "wave.settle=10";
  expect_unknown(front + " --set lattice.dx=0.1 --set lattice.dt=0.003", "translation",
                 "lattice.dx");
  EXPECT_EQ(stability(front + " --set lattice.dx=0.025 --set lattice.dt=0.0002")["verdict"],
            "stable");
  expect_unknown("steep-pulse.toml --count 1", "translation", "lattice.dx");
}

TEST_F(Verdicts, AnInstabilityOfTheTimeStepIsNotTheModels) {
  const std::string decay = "nagumo --set speed=none --set u.guess=0 --set 'u.reaction=-2500*u'";
  expect_unknown(decay, "grid", "lattice.dt");
  EXPECT_EQ(stability(decay + " --set lattice.dx=0.025/4 --set lattice.dt=0.001/16")["verdict"],
            "stable");
}

TEST_F(Verdicts, ANarrowBandOfTuringModesIsSeenAndNamedAsTheWakes) {
  const Json found = stability("turing.toml --count 1");
  EXPECT_EQ(found["verdict"], "unstable");
  EXPECT_GT(found["essential_edge"], 0.1);
  EXPECT_THAT(found["reason"].get<std::string>(), HasSubstr("The wake is unstable"));
}

TEST_F(Verdicts, ACardiacPulseIsStableUpToItsFold) {
  const Json run = report(
      "continue aliev-panfilov.toml --set lattice.dt=0.003 --vary a --to 0.4 --step 0.1 "
      "--stability --count 1 --stop-at LP -o run");
  ASSERT_EQ(run["special_points"].size(), 2);
  expect_relative(points_of_type(run, "LP").at(0)["parameters"]["a"], 0.337909, 1e-3);
  auto verdicts = table("run/branch.csv").texts("verdict");
  verdicts.pop_back();
  EXPECT_THAT(verdicts, testing::Each("stable"));
}

TEST_F(Verdicts, AFlameIsPushedHoweverWeakTheInstabilityAhead) {
  const Json flame = report("solve flame.toml");
  expect_relative(flame["speed"], 1.041157, 1e-3);
  EXPECT_EQ(flame["regime"], "pushed");
  EXPECT_EQ(stability("flame.toml --count 1 --set beta=18")["verdict"], "convectively-unstable");
  // u (1 - u)(e + u) has the speed (1 + 2 e)/sqrt(2).
  for (const double e : {0.1, 1e-2, 1e-4, 1e-6, 1e-8, 1e-10, 1e-14, 0.0}) {
    const Json run = report(
        fmt::format("solve fisher-drift.toml --set v=0 --set 'u.reaction=u*(1 - u)*({} + u)'", e));
    expect_relative(run["speed"], (1 + 2 * e) / std::sqrt(2), 1e-3);
    EXPECT_EQ(run.value("regime", "pushed"), "pushed");
  }
}

TEST_F(Verdicts, AFrontWithAJumpMovesAsMcKeanFound) {
  const Json run = report("continue mckean-front.toml --vary a --to 0.4 --stability -o run");
  EXPECT_EQ(run["special_points"].size(), 2);
  const Table points = table("run/branch.csv");
  EXPECT_THAT(points.texts("verdict"), testing::Each("stable"));
  for (Index k = 0; k < points.size(); ++k) {
    const double a = points.numbers("a")[k];
    expect_relative(points.numbers("speed")[k], (1 - 2 * a) / std::sqrt(a * (1 - a)), 5e-4);
  }
  const Json refined = report("solve mckean-front.toml --refine")["refinement"];
  EXPECT_NEAR(refined["order"], 2, 0.05);
  expect_relative(refined["extrapolated_speed"], 2 / std::sqrt(3), 1e-6);
  expect_relative(
      report("solve mckean-front.toml --set 'u.reaction=-u + (1 + sign(u - a))/2'")["speed"],
      table("run/branch.csv").numbers("speed").front(), 1e-7);
}

TEST_F(Verdicts, AFlameThatLeaksHeatThroughItsEndIsNotTakenForRight) {
  const Json run = report("stability ignition.toml --count 1");
  expect_relative(run["speed"], 0.5, 2e-4);
  EXPECT_EQ(run["stability"]["verdict"], "stable");
  EXPECT_THAT(
      warnings_of(report("solve ignition.toml --set lattice.length=30 --set lattice.grow=false")),
      HasSubstr("T has not levelled off"));
  expect_rejected("solve ignition.toml --set lattice.length=27 --set lattice.grow=false", "ends",
                  "lattice.length");
  // Here rounding decides whether Newton's method finds anything to reject.
  expect_error("solve ignition.toml --set lattice.length=25 --set lattice.grow=false", 3,
               {"lattice.length"});
}

TEST_F(Verdicts, AFrontWithKinksKeepsItsTranslation) {
  for (const char* ramp :
       {"max(0, min(1, 5*(u - a) + 0.5))", "0.5 + 2.5*(abs(u - a + 0.1) - abs(u - a - 0.1))"}) {
    const Json found =
        stability(fmt::format("mckean-front.toml --count 1 --set 'u.reaction=-u + {}'", ramp));
    EXPECT_EQ(found["verdict"], "stable");
    EXPECT_NEAR(found["eigenvalues"][0]["re"], 0, 2e-4);
  }
}

TEST_F(Verdicts, StiffPulsesAndEulersShiftGetOne) {
  EXPECT_EQ(stability("oregonator-stiff.toml --count 1")["verdict"], "stable");
  EXPECT_EQ(stability("streamer --set coarse.shift=euler")["verdict"], "marginal");
}

TEST_F(Verdicts, AResidentThatDiffusesFastDoesNotUnsettleAPulledFront) {
  write("two.toml", read("fisher-drift.toml") +
                        "[[field]]\nname = 'w'\ndiffusion = 8\nreaction = 'w*(1 - 1.2*u - "
                        "w)'\nahead = 1\nguess = 'step(x - 30)'\n");
  const Json run = report(
      "stability two.toml --set v=0 --set 'u.reaction=u*(1 - u - w/2)' --set lattice.dx=0.2 --set "
      "lattice.length=110 --set wave.settle=10");
  expect_relative(run["speed"], std::sqrt(2), 2e-3);
  EXPECT_EQ(run["stability"]["verdict"], "marginal");
}

TEST_F(Verdicts, ManyFieldsGetOne) {
  const Json ten = stability("ten-fields.toml");
  EXPECT_EQ(ten["verdict"], "stable");
  expect_relative(ten["absolute_edge"], -0.25 - 0.03125, 1e-3);

  // They act on each other in a ring, and on the front.
  std::string text = read("ten-fields.toml");
  text.erase(text.find("[[field]]\nname = \"v0\""));
  for (int f = 0; f < 31; ++f) {
    text += fmt::format(
        "[[field]]\nname = 'v{0}'\ndiffusion = 0.1\nreaction = 'u - 2*v{0} + v{1}'\nahead = "
        "0\nguess = '1/(1 + exp(2*(x - 5)))'\n",
        f, (f + 1) % 31);
  }
  write("many.toml", text + "[lattice]\nlength = 10\ndx = 0.05\ndt = 0.008\n");
  const std::string many =
      "many.toml --count 1 --set 'u.reaction=u*(1 - u)*(u - a) + (v0 - u)/100'";
  const Json found = stability(many);
  EXPECT_EQ(found["verdict"], "stable");
  EXPECT_NEAR(found["absolute_edge"], found["ahead"]["weighted_edge"], 1e-4);
}

}  // namespace
}  // namespace shiftback

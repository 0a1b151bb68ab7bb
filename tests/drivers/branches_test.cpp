#include "support/workspace.hpp"

#include <fmt/format.h>

#include <set>

namespace shiftback {
namespace {

using testing::HasSubstr;

/// The troubles that continuation is known for, on models with closed forms.
class Branches : public Workspace {
 protected:
  Branches() { copy(Path(SHIFTBACK_SOURCE_DIR) / "tests/cases", path(".")); }

  static void expect_points(const Json& run, const std::string& type, const Vector& values,
                            double tolerance) {
    Vector found;
    for (const Json& point : points_of_type(run, type))
      found.push_back(point["parameters"][run["varied"].get<std::string>()]);
    EXPECT_THAT(found, testing::Pointwise(testing::DoubleNear(tolerance), values));
  }
};

TEST_F(Branches, TwoFoldsAmongSevenDecadesAreFoundAndDrawnLogarithmically) {
  const Json run = report("continue decades.toml --vary k --to 1e-7 --stability -o run");
  ASSERT_EQ(types_of(run), "EP LP LP EP ");
  expect_points(run, "LP",
                {std::pow(10, -5 - 2 / std::sqrt(27)), std::pow(10, -5 + 2 / std::sqrt(27))},
                1e-11);
  EXPECT_LT(run["points"], 120);
  EXPECT_EQ(shell("shiftback plot run").status, 0);
  EXPECT_THAT(read("run/branch.gp"), HasSubstr("\nset logscale x"));
  EXPECT_THAT(read("run/branch.gp"), testing::Not(HasSubstr("\nset logscale y")));
}

TEST_F(Branches, AFieldThatShrinksOverDecadesKeepsItsFolds) {
  // log10(u) = -6 + s and log10(k) = -6 + s - 2 tanh(s), which turns where cosh(s)^2 = 2.
  const Json run = report(
      "continue decades.toml --vary k --to 1e-10 --set u.guess=100 --set 'u.reaction=u*(log10(k/u) "
      "+ 2*tanh(log10(u) + 6))' --set lattice.dt=0.0004");
  ASSERT_EQ(types_of(run), "EP LP LP EP ");
  const double turn = std::acosh(std::sqrt(2)) - std::sqrt(2);
  expect_points(run, "LP", {std::pow(10, -6 + turn), std::pow(10, -6 - turn)}, 1e-11);
  expect_relative(run["fields"]["u"]["max"], 1e-12, 1e-3);
}

TEST_F(Branches, TheUnitsOfAFoldDoNotMatter) {
  expect_points(report("continue small-units.toml --vary k --to 5e-13 --stability"), "LP",
                {1e-12 / M_E}, 1e-18);
  expect_points(report("continue small-units.toml --set unit=1 --set k=0.1 --set size=1e-8 --vary "
                       "k --to 0.5 --stability"),
                "LP", {1 / M_E}, 1e-6);
}

TEST_F(Branches, SlowReactionsAreSolvedToo) {
  expect_relative(
      report(
          "solve hyperbola.toml --set 'u.reaction=1e-7*(4 - u^2)' --set u.guess=1.9")["fields"]["u"]
                                                                                     ["max"],
      2, 1e-5);
}

TEST_F(Branches, NeitherAGapNorANearMissIsCrossed) {
  const Json gap = report("continue hyperbola.toml --set e=-1e-4 --vary p --to 1");
  expect_points(gap, "LP", {-0.01}, 1e-7);
  EXPECT_EQ(gap["parameters"]["p"], -1);
  const Json miss = report("continue hyperbola.toml --vary p --to 1 --stability");
  EXPECT_EQ(types_of(miss), "EP EP ");
  expect_relative(miss["fields"]["u"]["max"], std::sqrt(1.0001), 1e-7);
  // Here it is the step onto the bound that would cross.
  expect_relative(
      report("continue hyperbola.toml --set e=1e-6 --vary p --to 0.004")["fields"]["u"]["max"],
      std::sqrt(17e-6), 1e-4);
}

TEST_F(Branches, AnImperfectFrontBendsOntoAMovingOneWithAnySolver) {
  for (const char* solver : {"", "--set solver.factorization=ifpack2",
                             "--set solver.preconditioner=probed", "--stability"}) {
    const Json run =
        report(fmt::format("continue ising-bloch --vary eps --to 0.2 --set 'u.reaction=u - u^3 - v "
                           "+ 1e-5*(0.5 - u^2)' {}",
                           solver));
    EXPECT_EQ(types_of(run), "EP EP ") << solver;
    expect_relative(run["speed"], 0.46371, 1e-3);
  }
}

TEST_F(Branches, ModesThatEnterAndLeaveAreAllSeen) {
  expect_points(report("continue turing-modes.toml --vary l --to 25 --stability"), "BP",
                {4.096, 6.274, 8.124, 12.184, 12.6, 16.274, 18.939, 20.415, 24.744}, 5e-3);
  expect_points(report("continue window.toml --vary p --to 0.9 --stability"), "BP", {-0.03, 0},
                1e-6);
}

/// Klausmeier's uniform vegetation. The approximate PDE has each of its patterns cross in another
/// step.
TEST_F(Branches, PatternsAreSeenWithoutStabilityWhateverThePreconditioner) {
  write(
      "plants.toml",
      "[parameters]\na = 3\n[lattice]\nlength = 20\ndx = 0.25\ndt = 0.002\n[wave]\nspeed = 'none'\n"
      "[[field]]\nname = 'w'\ndiffusion = 50\nreaction = 'a - w - w*n^2'\nguess = 0.07\n"
      "[[field]]\nname = 'n'\ndiffusion = 1\nreaction = 'w*n^2 - 0.45*n'\nguess = 6.5\n");
  for (const char* option : {"", "--step 0.1", "--set solver.preconditioner=probed"})
    expect_points(report(fmt::format("continue plants.toml --vary a --to 0.1 {}", option)), "BP",
                  {1.133, 1.108, 0.955, 0.910}, 0.01);
}

/// Semenov's extinction has T = (1 + b T)^2 and k = T exp(-T / (1 + b T)).
TEST_F(Branches, TheParameterThatIsSolvedForMayFallOverDecades) {
  report(
      "continue hyperbola.toml --set p=0.01 --set e=0.08 --set 'u.reaction=p*exp(u/(1 + e*u)) - u' "
      "--set u.guess=2500 --vary p --to 1e-4 --stop-at LP -o hot");
  const double b = 0.03;
  const double hot = (1 - 2 * b + std::sqrt(1 - 4 * b)) / (2 * b * b);
  expect_relative(report("continue hot:LP1 --track --vary e --to 0.03")["parameters"]["p"],
                  hot * std::exp(-hot / (1 + b * hot)), 1e-4);
}

TEST_F(Branches, APitchforkIsABranchPointFromItsSideBranch) {
  for (const char* option : {"", "--stability"})
    EXPECT_EQ(types_of(report(fmt::format(
                  "continue pitchfork.toml --vary p --to -1 {} --force -o side", option))),
              "EP BP EP ");
  EXPECT_EQ(types_of(report("continue side:BP1 --switch -o flat")), "BP EP BP EP ");
  EXPECT_LT(max_norm(table("flat/branch.csv").numbers("u_max")), 1e-6);
  EXPECT_EQ(report("continue pitchfork.toml --vary p --to 0")["parameters"]["p"], 0);
}

TEST_F(Branches, ARunFromAFoldSaysSoAndLeavesIt) {
  report("continue fhn-pulse --vary eps --to 0.02 --stop-at LP -o pulse");
  const Json run = report("continue pulse:LP1 --vary eps --to 0.009 --stability -o back");
  EXPECT_EQ(types_of(run), "LP EP ");
  EXPECT_EQ(table("back/branch.csv").texts("verdict").front(), "marginal");
  expect_error("continue pulse:LP1 --vary eps --to 0.02", 3, {"both halves lead to lower values"});
}

TEST_F(Branches, ADoubleEigenvalueGivesOneBranchPointWithEightWaysOut) {
  const Json flat = report("continue twins.toml --vary lam --to 5 --stability -o flat");
  EXPECT_EQ(types_of(flat), "EP BP BP BP EP ");
  expect_points(flat, "BP", {0, 1, 4}, 0.02);
  EXPECT_EQ(flat["stability"]["unstable_count"], 6);

  const Json run = report("continue flat:BP1 --switch --to 0.25 -o ways");
  EXPECT_THAT(warnings_of(run), HasSubstr("8 ways"));
  const Table branch = table("ways/branch.csv");
  std::set<std::pair<long, long>> ends;
  for (const Json& end : points_of_type(run, "EP")) {
    const Index row = end["label"].get<int>() - 1;
    ends.emplace(std::lround(2e4 * branch.numbers("u_max")[row]),
                 std::lround(2e4 * branch.numbers("w_max")[row]));
  }
  ends.emplace(0, 0);
  EXPECT_EQ(ends.size(), 9);
  for (const auto& [u, w] : ends) EXPECT_TRUE(u % 10000 == 0 && w % 10000 == 0) << u << ' ' << w;
}

TEST_F(Branches, HopfCurvesOfSteadyStatesAreTracked) {
  report("continue brusselator.toml --vary b --to 6 --stability -o uniform");
  expect_relative(report("continue uniform:HB1 --track --vary a --to 3")["parameters"]["b"], 10,
                  2e-3);
  std::string text = shell("shiftback init pattern --from fhn-steady >&2 && cat pattern.toml").out;
  text.replace(text.find("eps = 0.1"), 0, "b = 0.03\n");
  write("pattern.toml", text);
  report(
      "continue pattern.toml --set 'v.reaction=eps*(u - 2*v + b)' --vary eps --to 0.01 --stability "
      "-o front");
  expect_relative(report("continue front:HB1 --track --vary b --to 0.05")["parameters"]["eps"],
                  0.01780245, 1e-3);
}

TEST_F(Branches, TheOnsetOfTuringPatternsIsTracked) {
  report("continue turing-modes.toml --set lattice.dt=4e-5 --vary l --to 5 -o flat");
  report("continue flat:BP1 --track --vary lam --to 2 -o onset");
  const Table curve = table("onset/branch.csv");
  for (Index row = 0; row < curve.size(); ++row) {
    // The determinant of the first mode, with s = (pi / l)^2 and a = lam^2, is (s - 1)(60 s + a) +
    // 2 a.
    const double a = std::pow(curve.numbers("lam")[row], 2);
    const double s = (60 - a + std::sqrt(std::pow(60 - a, 2) - 240 * a)) / 120;
    expect_relative(curve.numbers("l")[row], M_PI / std::sqrt(s), 2e-3);
  }
  report("continue hyperbola.toml --set e=0 --vary p --to 1 -o cross");
  expect_error("continue cross:BP1 --track --vary e --to 0.1", 3, {"come apart as e changes"});
}

TEST_F(Branches, AConservedTotalKeepsTheValueOfTheGuess) {
  const Json run = report("continue binding.toml --vary k --to 3 --stability");
  EXPECT_EQ(types_of(run), "EP EP ");
  expect_relative(run["fields"]["a"]["max"], 0.5, 1e-7);
  expect_relative(run["fields"]["b"]["max"], 1.5, 1e-7);
  EXPECT_EQ(run["stability"]["verdict"], "stable");
  EXPECT_EQ(run["neutral_modes"][0]["description"], "the integral of a + b is 2");
  expect_relative(report("continue wave-pinning.toml --vary k --to 0.08")["fields"]["u"]["behind"],
                  1.03785, 1e-3);
}

TEST_F(Branches, ATotalMayChangeItsWeightsButNotBreak) {
  // a + b / k is conserved and b = a, so both stay at the 2 of the first point.
  const std::string weighted =
      "continue binding.toml --set a.reaction=b-a --set 'b.reaction=k*(a - b)' --set a.guess=3 "
      "--set b.guess=1";
  expect_relative(report(weighted + " --vary k --to 3")["fields"]["a"]["max"], 2, 1e-6);
  expect_error(
      "continue binding.toml --set 'a.reaction=b - a - (k - 1)*a' --set b.reaction=a-b --vary k "
      "--to 3",
      3, {"a total is conserved at the start", "a + b"});
}

TEST_F(Branches, TotalsOfVeryDifferentSizeAreBothFound) {
  std::string text =
      "[parameters]\nk = 0.1\n[lattice]\nlength = 1\ndx = 0.05\ndt = 8e-4\n[wave]\nspeed = "
      "'none'\n";
  for (const auto& [name, reaction, guess] : {std::tuple{'S', "C - 1e3*S*E + k*P", 1e-3},
                                              {'E', "2*C - 1e3*S*E", 1e-9},
                                              {'C', "1e3*S*E - 2*C", 5e-10},
                                              {'P', "C - k*P", 4.5e-9}})
    text += fmt::format("[[field]]\nname = '{}'\ndiffusion = 1\nreaction = '{}'\nguess = {}\n",
                        name, reaction, guess);
  write("enzyme.toml", text);
  const Json run = report("continue enzyme.toml --vary k --to 10");
  std::set<std::string> totals;
  for (const Json& mode : run["neutral_modes"])
    totals.insert(mode["description"].get<std::string>());
  EXPECT_THAT(totals, testing::ElementsAre("the integral of E + C is 1.5e-09",
                                           "the integral of S + C + P is 0.001000005"));
}

TEST_F(Branches, ASymmetryRaisesNoEvent) {
  const Json run = report("continue circle.toml --vary r --to 2 --stability");
  EXPECT_EQ(types_of(run), "EP EP ");
  EXPECT_NEAR(run["fields"]["a"]["max"], 2 * std::sqrt(0.4), 1e-6);
  EXPECT_NEAR(run["fields"]["b"]["max"], std::sqrt(0.4), 1e-6);
  EXPECT_EQ(run["stability"]["verdict"], "stable");
  EXPECT_EQ(run["neutral_modes"][0]["description"], "(a, b) can change along (b, -a)");

  report(
      "continue circle.toml --set r=-0.5 --set a.guess=0 --set b.guess=0 --vary r --to 0.05 "
      "--stability -o flat");
  const Json born = report("continue flat:BP1 --switch")["fields"];
  EXPECT_NEAR(std::hypot(born["a"]["max"].get<double>(), born["b"]["max"].get<double>()),
              std::sqrt(0.05), 1e-6);
}

TEST_F(Branches, ASpikeIsFreeUntilItFeelsTheWalls) {
  const Json far = report("continue spike.toml --vary a --to 2 --stability");
  EXPECT_EQ(types_of(far), "EP EP ");
  EXPECT_EQ(far["stability"]["unstable_count"], 1);
  EXPECT_EQ(far["neutral_modes"][0]["kind"], "translation");
  const Json wide = report("continue spike.toml --vary a --to 0.05 --stability");
  EXPECT_EQ(types_of(wide), "EP EP ");
  EXPECT_EQ(wide["stability"]["unstable_count"], 2);
  EXPECT_FALSE(wide.contains("neutral_modes"));
  expect_error("continue spike.toml --set 'u.guess=1.4*sech(x - 11)' --vary a --to 0.05", 3,
               {"midway between the walls"});

  const Json two = report(
      "stability spike.toml --set lattice.length=60 --set 'u.guess=1.4*(sech(x - 14) + sech(x - "
      "43))'");
  EXPECT_EQ(two["neutral_modes"].size(), 2);
  EXPECT_EQ(two["stability"]["unstable_count"], 2);
}

/// Zero fields whose only nonlinearity is their product, in Lorenz's kinetics and in an epidemic.
TEST_F(Branches, FieldsThatAreZeroAtABranchPointLeaveIt) {
  write("lorenz.toml",
        "[parameters]\nr = 0.5\ns = 10\n[lattice]\nlength = 0.2\ndx = 0.01\ndt = "
        "3e-5\n[wave]\nspeed = 'none'\n"
        "[[field]]\nname = 'X'\ndiffusion = 1\nreaction = 's*(Y - X)'\nguess = 0\n"
        "[[field]]\nname = 'Y'\ndiffusion = 1\nreaction = 'r*X - Y - X*Z'\nguess = 0\n"
        "[[field]]\nname = 'Z'\ndiffusion = 1\nreaction = 'X*Y - 8/3*Z'\nguess = 0\n");
  report("continue lorenz.toml --vary r --to 30 -o rest");
  expect_points(report("continue rest:BP1 --switch --stability"), "HB", {470.0 / 19, 470.0 / 19},
                0.1);
  EXPECT_NEAR(report("continue rest:BP1 --track --vary s --to 20")["parameters"]["r"], 1, 1e-5);
  EXPECT_EQ(report("stability rest:BP1")["stability"]["verdict"], "marginal");

  report(
      "continue binding.toml --set k=0.5 --set 'a.reaction=b - k*a*b' --set 'b.reaction=k*a*b - b' "
      "--set a.guess=1 --set b.guess=0 --vary k --to 4 -o healthy");
  report("continue healthy:BP1 --switch -o endemic");
  const Table endemic = table("endemic/branch.csv");
  for (Index row = 0; row < endemic.size(); ++row) {
    EXPECT_NEAR(endemic.numbers("a_max")[row], 1 / endemic.numbers("k")[row], 1e-5);
    EXPECT_NEAR(endemic.numbers("a_max")[row] + endemic.numbers("b_max")[row], 1, 1e-7);
  }
}

TEST_F(Branches, ARunFromABranchPointStaysOnTheBranchThatFoundIt) {
  report("continue hyperbola.toml --set e=0 --vary p --to 1 -o cross");
  for (const double to : {-0.5, 0.5}) {
    const Json run = report(fmt::format("continue cross:BP1 --vary p --to {}", to));
    EXPECT_EQ(types_of(run), "BP EP ");
    EXPECT_NEAR(run["fields"]["u"]["max"], -to, 1e-6);
  }
}

TEST_F(Branches, ALoopFromABranchPointEndsThere) {
  report(
      "continue hyperbola.toml --set p=-2 --set u.guess=0 --set 'u.reaction=u*(1 - p^2 - u^2)' "
      "--vary p --to 2 -o flat");
  const Json loop = report("continue flat:BP1 --switch");
  EXPECT_EQ(types_of(loop), "BP BP EP ");
  EXPECT_NEAR(loop["parameters"]["p"], -1, 1e-5);
}

/// Gierer and Meinhardt's pattern, on a lattice whose approximate PDE is poor.
TEST_F(Branches, ASecondaryBranchPointIsSeenWithoutStabilityToo) {
  write("spots.toml",
        "[parameters]\nD = 3\n[lattice]\nlength = 15\ndx = 0.125\ndt = 0.002\n[wave]\nspeed = "
        "'none'\n"
        "[[field]]\nname = 'u'\ndiffusion = 1\nreaction = 'u^2/v - u'\nguess = 2\n"
        "[[field]]\nname = 'v'\ndiffusion = 'D'\nreaction = 'u^2 - 2*v'\nguess = 2\n");
  report("continue spots.toml --vary D --to 100 -o flat");
  EXPECT_EQ(types_of(report("continue flat:BP1 --switch")), "BP LP BP EP BP LP BP EP ");
  EXPECT_EQ(types_of(report("continue flat:BP1 --switch --stability")), "BP LP BP EP BP LP BP EP ");
}

TEST_F(Branches, AFrontWithAPhaseHasTheSpeedOfARealOne) {
  std::string text = "[parameters]\nmu = -0.1\n[lattice]\nlength = 60\ndx = 0.2\ndt = 0.01\n";
  for (const auto& [name, share] : {std::pair{'a', 0.8}, {'b', 0.6}}) {
    text += fmt::format(
        "[[field]]\nname = '{0}'\ndiffusion = 1\nreaction = '{0}*(mu + (a^2 + b^2) - (a^2 + "
        "b^2)^2)'\nahead = 0\nguess = '{1}/(1 + exp(x - 30))'\n",
        name, share);
  }
  write("phase.toml", text);
  const Json wave = report("stability phase.toml");
  EXPECT_EQ(wave["neutral_modes"][0]["kind"], "symmetry");
  EXPECT_EQ(wave["stability"]["verdict"], "stable");
  const Json run = report("continue phase.toml --vary mu --to -0.245");
  EXPECT_EQ(types_of(run), "EP EP ");
  expect_relative(run["speed"], (2 * std::sqrt(0.02) - 1) / std::sqrt(3), 2e-3);
}

TEST_F(Branches, AFamilyThatNothingExplainsIsAnError) {
  // The states a b = k form a curve, along which a^2 - b^3 / 3 is constant but for diffusion.
  expect_error(
      "continue binding.toml --set 'a.reaction=(k - a*b)*b^2' --set 'b.reaction=(k - a*b)*2*a' "
      "--set a.guess=1 --vary k --to 3",
      3, {"family"});
}

}  // namespace
}  // namespace shiftback

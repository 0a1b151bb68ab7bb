#include "support/workspace.hpp"

#include <fmt/format.h>

#include <numbers>

namespace shiftback {
namespace {

class Codimension : public Workspace {
 protected:
  /// A uniform state with these reactions, for the fields u, v, w and z, which all start at zero.
  void write_kinetics(const std::string& parameters,
                      const std::vector<std::string>& reactions) const {
    std::string text = "[parameters]\n" + parameters +
                       "\n[lattice]\nlength = 1\ndx = 0.05\ndt = 0.0008\n[wave]\nspeed = 'none'\n";
    for (std::size_t f = 0; f < reactions.size(); ++f)
      text += fmt::format("[[field]]\nname = '{}'\ndiffusion = 1\nreaction = '{}'\nguess = 0\n",
                          "uvwz"[f], reactions[f]);
    write("kinetics.toml", text);
  }

  static double value_at(const Json& run, const std::string& type, const std::string& name) {
    return points_of_type(run, type).at(0)["parameters"][name];
  }
};

TEST_F(Codimension, APitchforkHasACriticalityAndATranscriticalPointHasNone) {
  for (const auto& [term, expected] :
       {std::pair{"-u^3", "supercritical"}, std::pair{"1e-4*u^3", "subcritical"},
        std::pair{"u^2 - u^3", ""}, std::pair{"-u^3 + 3*u*v", "subcritical"}}) {
    write_kinetics("a = -0.5", {fmt::format("a*u + {}", term), "u^2 - v"});
    EXPECT_EQ(points_of_type(report("continue kinetics.toml --vary a --to 0.4 --stability"), "BP")
                  .at(0)
                  .value("criticality", ""),
              expected)
        << term;
  }
  EXPECT_EQ(
      points_of_type(report("continue ising-bloch --vary eps --to 0.2"), "BP").at(0)["criticality"],
      "supercritical");
}

/// Guckenheimer and Holmes's formula gives the first Lyapunov coefficient (6 s + 2) / 16.
TEST_F(Codimension, QuadraticTermsShiftTheGeneralisedHopfPoint) {
  write_kinetics("b = -0.3\ns = -1", {"b*u - v + u^2 + u*v + s*u^3", "u + b*v"});
  EXPECT_EQ(
      points_of_type(report("continue kinetics.toml --vary b --to 0.3 --stop-at HB -o run"), "HB")
          .at(0)["criticality"],
      "supercritical");
  const Json curve = report("continue run:HB1 --track --vary s --to 1 --step 0.2");
  ASSERT_EQ(types_of(curve), "EP GH EP ");
  EXPECT_NEAR(value_at(curve, "GH", "s"), -1.0 / 3, 3e-3);
  EXPECT_EQ(curve["criticality"], "subcritical");
}

TEST_F(Codimension, FoldsPassThroughABogdanovTakensPointAndHopfPointsEndThere) {
  report("continue " + test_case("takens") + " --vary b1 --to 0.5 --stability --stop-at LP -o run");
  const Json folds = report("continue run:LP1 --track --vary b2 --to 1 --stability");
  ASSERT_EQ(types_of(folds), "EP BT EP ");
  EXPECT_NEAR(value_at(folds, "BT", "b2"), 0, 1e-6);
  for (const char* options : {"", " --stability"}) {
    const Json pairs = report(std::string("continue run:HB1 --track --vary b2 --to 1") + options);
    ASSERT_EQ(types_of(pairs), "EP BT ") << options;
    EXPECT_NEAR(value_at(pairs, "BT", "b2"), 0, 1e-6);
  }
}

/// The fold of u = 1 + s lies at b = -2 s, and the trace vanishes at s = 0.2.
TEST_F(Codimension, ABogdanovTakensPointHasAContinuumLimitOnBothCurves) {
  write_kinetics("a = -1\nb = -1", {"v", "a + b*(u - 1) + (u - 1)^2 - (u - 1.2)*v"});
  report(
      "continue kinetics.toml --set u.guess=0.4 --vary a --to 0.5 --step 0.1 --stability --stop-at "
      "LP --accuracy 1e-3 -o run");
  for (const char* start : {"LP1", "HB1"}) {
    const Json curve =
        report(fmt::format("continue run:{} --track --vary b --to 0 --step 0.15", start));
    EXPECT_NEAR(value_at(curve, "BT", "b"), -0.4, 1e-5) << start;
    EXPECT_NEAR(value_at(curve, "BT", "a"), 0.04, 1e-5) << start;
  }
}

TEST_F(Codimension, AFrequencyThatFallsWithAParameterMakesNoBogdanovTakensPoint) {
  write_kinetics("b = -0.3\nf = 1", {"b*u - f*v - u^3", "f*u + b*v"});
  report("continue kinetics.toml --vary b --to 0.3 --stop-at HB -o run");
  const Json curve = report("continue run:HB1 --track --vary f --to 0.02 --step 0.1");
  EXPECT_EQ(types_of(curve), "EP EP ");
  expect_relative(curve["frequency"], 0.02, 1e-4);
}

TEST_F(Codimension, BothCurvesOfAFrontFindItsBogdanovTakensPoint) {
  report("continue " + test_case("three-field-front") +
         " --vary alpha --to 0.75 --step 0.1 --stability --stop-at LP -o run");
  const Json folds = report("continue run:LP1 --track --vary beta --to -0.19 --step 0.2");
  expect_relative(value_at(folds, "BT", "alpha"), 0.6144129, 3e-3);
  expect_relative(value_at(folds, "BT", "beta"), -0.2017901, 3e-3);
  expect_relative(points_of_type(folds, "BT")[0]["speed"], 0.0787301, 5e-3);
  const Json pairs = report("continue run:HB1 --track --vary beta --to -0.15 --step 0.1");
  ASSERT_EQ(types_of(pairs), "EP BT ");
  expect_relative(value_at(pairs, "BT", "beta"), value_at(folds, "BT", "beta"), 1e-5);
}

TEST_F(Codimension, TheFoldsOfABiasedFrontPassThroughTheirCusp) {
  report("continue " + test_case("biased-front") + " --vary eps --to 0.3 --stop-at LP -o run");
  const Json curve = report("continue run:LP1 --track --vary a0 --to -0.002 --step 0.1");
  ASSERT_EQ(types_of(curve), "EP CP EP ");
  expect_relative(value_at(curve, "CP", "eps"), 0.25, 5e-3);
  EXPECT_NEAR(value_at(curve, "CP", "a0"), 0, 1e-7);
  expect_relative(curve["parameters"]["eps"], 0.2387132, 5e-3);
}

/// The folds lie at a = 0, and the Hopf points where b + w = 0.
TEST_F(Codimension, BothCurvesFindAZeroHopfPoint) {
  write_kinetics("a = 1\nb = -0.5",
                 {"(b + w)*u - v - u^3", "u + (b + w)*v", "a - w^2 - u^2 - v^2"});
  report("continue kinetics.toml --set w.guess=1 --vary a --to -1 --stability --stop-at LP -o run");
  EXPECT_NEAR(value_at(report("continue run:LP1 --track --vary b --to 0.4 --step 0.1 --stability"),
                       "ZH", "b"),
              0, 1e-3);
  for (const char* options : {"", " --stability"}) {
    const Json pairs =
        report(std::string("continue run:HB1 --track --vary b --to 0.1 --step 0.1") + options);
    EXPECT_EQ(types_of(pairs), "EP ZH EP ");
    EXPECT_NEAR(value_at(pairs, "ZH", "b"), 0, 1e-3);
  }
}

/// The first lattice moves each by more than the gap to the next.
TEST_F(Codimension, HopfPointsThatCrowdAreEachTakenToTheirOwnLimit) {
  write("crowd.toml",
        "[parameters]\nm = -0.2\n[lattice]\nlength = 16\n[wave]\nspeed = 'none'\n"
        "[[field]]\nname = 'u'\ndiffusion = 0.1\nreaction = 'v'\nguess = 0\n"
        "[[field]]\nname = 'v'\ndiffusion = 0.1\nreaction = '(m - u^2)*v - u'\nguess = 0\n");
  const auto points = points_of_type(
      report("continue crowd.toml --vary m --to 0.02 --min -3 --stability --count 1"), "HB");
  ASSERT_EQ(points.size(), 2U);
  EXPECT_NEAR(points[0]["parameters"]["m"], 0, 1e-5);
  EXPECT_NEAR(points[1]["parameters"]["m"], 0.2 * std::pow(std::numbers::pi / 16, 2), 1e-5);
}

TEST_F(Codimension, ASecondPairMakesADoubleHopfPoint) {
  write_kinetics("a = -0.3\nb = -0.5",
                 {"a*u - v - u^3", "u + a*v", "b*w - 1.7*z - w^3", "1.7*w + b*z"});
  report("continue kinetics.toml --vary a --to 0.3 --stop-at HB -o run");
  const Json curve = report("continue run:HB1 --track --vary b --to 0.4 --step 0.2 --stability");
  EXPECT_EQ(types_of(curve), "EP HH EP ");
  EXPECT_NEAR(value_at(curve, "HH", "b"), 0, 2e-3);
}

}  // namespace
}  // namespace shiftback

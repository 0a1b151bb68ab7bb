#include "support/workspace.hpp"

#include <fmt/format.h>

namespace shiftback {
namespace {

using Selection = Workspace;

double exact_speed(double a) { return std::sqrt(0.1) * (a > 2 ? (2 + a) / std::sqrt(2 * a) : 2); }

TEST_F(Selection, ABranchPassesFromPushedToPulledWhateverTheDomain) {
  std::vector<Json> runs;
  for (const int length : {12, 24}) {
    const Json& run = runs.emplace_back(report(
        fmt::format("continue pushed --vary a --to 1 --at 3,2.1 --set lattice.length={}", length)));
    const Table branch = table(Path(run["directory"]) / "branch.csv");
    for (Index row = 0; row < branch.size(); ++row) {
      const double a = branch.numbers("a")[row];
      expect_relative(branch.numbers("speed")[row], exact_speed(a), 1e-3);
      if (std::abs(a - 2) < 0.02) continue;
      EXPECT_EQ(branch.texts("regime")[row], a > 2 ? "pushed" : "pulled");
    }
    ASSERT_EQ(points_of_type(run, "PP").size(), 1);
    expect_relative(points_of_type(run, "PP")[0]["parameters"]["a"], 2, 0.01);
  }
  for (std::size_t k = 0; k < runs[0]["special_points"].size(); ++k) {
    const Json& point = runs[0]["special_points"][k];
    expect_relative(runs[1]["special_points"][k]["speed"], point["speed"], 1e-4);
    expect_relative(runs[1]["special_points"][k]["parameters"]["a"], point["parameters"]["a"],
                    1e-4);
  }
}

TEST_F(Selection, ASolveFindsTheRegimeByItself) {
  for (const double a : {-0.5, 1.97, 2.03, 4.0, 12.0, 50.0}) {
    const Json wave = report(fmt::format("solve pushed --set a={}", a));
    EXPECT_EQ(wave["regime"], a > 2 ? "pushed" : "pulled") << a;
    expect_relative(wave["speed"], exact_speed(a), a < 20 ? 1e-3 : 5e-3);
  }
  expect_relative(report("simulate pushed --time 60")["speed"],
                  report("solve pushed --set lattice.length=100")["speed"], 1e-4);
  EXPECT_EQ(report("solve streamer --set speed=selected")["regime"], "pulled");
}

TEST_F(Selection, ABistableFrontTurnsPushedAndThenPulledAndBack) {
  const Json there = report("continue nagumo --set speed=selected --vary a --to -1 -o there");
  const Json back = report("continue there:last --vary a --to 0.25 -o back");
  for (const Json& run : {there, back}) {
    ASSERT_EQ(run["special_points"].size(), 3);
    expect_relative(points_of_type(run, "PP").at(0)["parameters"]["a"], -0.5, 0.01);
    const Table branch = table(Path(run["directory"]) / "branch.csv");
    for (Index row = 0; row < branch.size(); ++row) {
      const double a = branch.numbers("a")[row];
      expect_relative(branch.numbers("speed")[row],
                      a > -0.5 ? std::sqrt(0.2) * (0.5 - a) : 2 * std::sqrt(-0.1 * a), 1e-3);
    }
  }
  EXPECT_FALSE(back.contains("regime"));
  for (const char* target : {"-0.3", "-0.7"}) {
    EXPECT_EQ(report(fmt::format("continue there:PP1 --vary a --to {}", target))["regime"],
              target[3] == '3' ? "pushed" : "pulled");
  }
}

TEST_F(Selection, ACompetitionFrontOfTwoFieldsIsPushedAsDirectSimulationIs) {
  write("rivals.toml",
        "[[field]]\nname = 'v'\ndiffusion = 1\nreaction = 'v*(1 - v - 8*u)'\nahead = 1\nguess = "
        "'1/(1 + exp(40 - x))'\n"
        "[[field]]\nname = 'u'\ndiffusion = 1\nreaction = 'u*(1 - u - v/2)'\nahead = 0\nguess = "
        "'1/(1 + exp(x - 40))'\n"
        "[lattice]\nlength = 200\ndx = 0.2\ndt = 0.01\n");
  const Json wave = report("solve rivals.toml");
  EXPECT_EQ(wave["regime"], "pushed");
  expect_relative(wave["speed"], report("simulate rivals.toml --time 300")["speed"], 1e-4);
}

TEST_F(Selection, APushedFrontHasATranslationEigenvalue) {
  const Json stability = report("stability pushed")["stability"];
  EXPECT_EQ(stability["verdict"], "convectively-unstable");
  EXPECT_EQ(stability["eigenvalues"][0]["kind"], "translation");
  EXPECT_NEAR(stability["eigenvalues"][0]["re"], 0, 1e-4);
}

}  // namespace
}  // namespace shiftback

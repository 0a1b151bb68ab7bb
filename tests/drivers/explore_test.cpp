#include "support/workspace.hpp"

#include <fmt/format.h>

namespace shiftback {
namespace {

class Explore : public Workspace {
 protected:
  /// One field between walls that are so far apart.
  void write_case(const std::string& reaction, const std::string& length,
                  double start = -0.5) const {
    write("u.toml", fmt::format("[parameters]\nlam = {2}\n[[field]]\nname = 'u'\ndiffusion = "
                                "1\nreaction = '{0}'\nguess = 0\n"
                                "[lattice]\nlength = '{1}'\ndx = '{1}/50'\ndt = "
                                "'({1}/50)^2/3'\n[wave]\nspeed = 'none'\n",
                                reaction, length, start));
  }
};

TEST_F(Explore, EveryPitchforkOfChafeeAndInfanteIsFollowed) {
  write_case("lam*u - u^3", "pi");
  const Json run = report("explore u.toml --vary lam --to 5 --step 0.1 -o all");
  ASSERT_EQ(run["branches"].size(), 4U);
  const auto points = points_of_type(run, "BP");
  ASSERT_EQ(points.size(), 3U);
  for (std::size_t n = 0; n < 3; ++n) {
    EXPECT_NEAR(points[n]["parameters"]["lam"], n * n, 0.02);
    const Json& branch = run["branches"][n + 1];
    EXPECT_EQ(branch["from"]["label"], points[n]["label"]);
    EXPECT_EQ(
        report(fmt::format("stability {}:last",
                           branch["directory"].get<std::string>()))["stability"]["unstable_count"],
        n);
  }
  EXPECT_EQ(table("all/special-points.csv").size(), std::ssize(run["special_points"]));
  EXPECT_EQ(shell("shiftback plot all --y u_behind").out, "all/branch.svg\nall/report.html\n");
  EXPECT_THAT(read("all/branch.svg"), testing::HasSubstr(">branch-4<"));
  expect_error("solve all:last", 2, {"exploration", "all/branch-1"});
  expect_error("explore u.toml --vary lam --to 5 -o all", 2, {"--resume"});

  write("all/branch-4/notes.txt", "mine");
  EXPECT_EQ(report("explore u.toml --vary lam --to 0.5 -o all --force")["branches"].size(), 2U);
  EXPECT_FALSE(exists(path("all/branch-3")));
  EXPECT_EQ(read("all/branch-4/notes.txt"), "mine");
}

TEST_F(Explore, ABranchThatJoinsTwoPointsIsFollowedOnce) {
  write_case("lam*(1 - lam)*u - u^3", "1");
  const Json loop = report("explore u.toml --vary lam --to 1.5 --step 0.1");
  EXPECT_EQ(loop["branches"].size(), 2U);
  EXPECT_EQ(points_of_type(loop, "BP").size(), 2U);

  write_case("u*(lam*(1 - lam) - u)", "1");
  EXPECT_EQ(report("explore u.toml --vary lam --to 1.5 --step 0.1")["branches"].size(), 2U);

  const Json orbits = report(
      fmt::format("explore {}/tests/cases/riders.toml --set k=-1 --vary b --to 1.2 --step 0.2",
                  SHIFTBACK_SOURCE_DIR));
  EXPECT_EQ(points_of_type(orbits, "HB").size(), 2U);
  EXPECT_EQ(orbits["branches"].size(), 2U);
}

TEST_F(Explore, ALostBranchDoesNotEndTheOthers) {
  // The model has no meaning beyond |u| = 1.5.
  write_case("lam*u - u^3 + 1e-9*u*sqrt(2.25 - u^2)", "pi");
  const Json run = report("explore u.toml --vary lam --to 4.2 --step 0.1");
  ASSERT_EQ(run["branches"].size(), 4U);
  EXPECT_FALSE(run["branches"][1]["converged"]);
  EXPECT_TRUE(run["branches"][3]["converged"]);
  EXPECT_THAT(warnings_of(run), testing::HasSubstr("branch-2 is incomplete"));
}

TEST_F(Explore, OneThatIsKilledAgainAndAgainEndsAsIfItNeverWas) {
  write_case("lam*u - u^3", "pi");
  const std::string command = "explore u.toml --vary lam --to 5 --step 0.05 --no-figures";
  const Json whole = report("explore u.toml --vary lam --to 5 --step 0.05");
  shell(
      fmt::format("kill_at() {{ file=$1; shift; shiftback \"$@\" & while [ ! -e $file ] && kill -0 "
                  "$!; do sleep 0.01; done; kill -9 $!; wait; }}\n"
                  "kill_at cut/branch-2/points/9.csv {} -o cut\n"
                  "kill_at cut/branch-3/case.toml explore cut --resume --no-figures\n",
                  command));
  const Json resumed = report("explore cut --resume");
  EXPECT_EQ(types_of(resumed), types_of(whole));
  for (std::size_t k = 0; k < whole["branches"].size(); ++k)
    EXPECT_EQ(resumed["branches"].at(k)["points"], whole["branches"][k]["points"]);
}

TEST_F(Explore, ItGoesDeeperWhenResumed) {
  write_case("lam*u - u^3", "pi");
  EXPECT_EQ(
      report("explore u.toml --vary lam --to 2 --step 0.2 --depth 0 -o all")["branches"].size(),
      1U);
  EXPECT_EQ(report("explore all --resume --depth 1")["branches"].size(), 3U);
  expect_error("explore all --resume --to 3", 2, {"--to"});
  expect_error("explore all/branch-1 --resume", 2, {"no exploration"});
  expect_error("continue all --resume", 2, {"with explore"});
  expect_error("explore u.toml --vary lamb --to 2 -o none", 2, {"lam"});
  EXPECT_FALSE(exists(path("none")));
}

TEST_F(Explore, TheSteadyAndThePulsatingFrontShareOneFigureAndOnePage) {
  const Outcome outcome =
      shell("shiftback explore autocatalytic --vary a --to 0.14 --step 0.25 -o all");
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_EQ(outcome.err, "");
  EXPECT_THAT(read("all/branch.svg"), testing::AllOf(testing::HasSubstr(">branch-2<"),
                                                     testing::HasSubstr("range in a period")));
  EXPECT_THAT(read("all/branch-2/period.svg"), testing::HasSubstr("<image"));
  EXPECT_THAT(read("all/branch-2/multipliers.svg"), testing::HasSubstr("phase"));
  const Outcome page = shell(fmt::format(
      "/usr/bin/python3 -B {}/tests/support/check_page.py all/report.html", SHIFTBACK_SOURCE_DIR));
  EXPECT_EQ(page.status, 0) << page.err;
}

}  // namespace
}  // namespace shiftback

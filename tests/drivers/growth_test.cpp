#include "support/workspace.hpp"

#include <cmath>

namespace shiftback {
namespace {

using testing::HasSubstr;

class Growth : public Workspace {};

// The densities are those of the PDE, by shooting.
TEST_F(Growth, AFastStreamerKeepsItsDensity) {
  const Json run = report("continue streamer --vary speed --to 10 -o fast");
  expect_relative(run["fields"]["rho"]["behind"], 0.1446519, 5e-4);
  EXPECT_EQ(warnings_of(run), "");
  EXPECT_EQ(types_of(run), "EP EP ");
  const Vector lengths = table("fast/branch.csv").numbers("length");
  EXPECT_EQ(lengths.front(), 130);
  EXPECT_EQ(lengths.back(), run["length"]);
  EXPECT_TRUE(std::ranges::is_sorted(lengths));
  EXPECT_EQ(run["special_points"][0]["length"], 130);
}

TEST_F(Growth, AStreamerInAWeakFieldKeepsItsDensity) {
  const Json run = report("continue streamer --vary E_plus --to -0.3");
  expect_relative(run["fields"]["rho"]["behind"], 0.0019767, 5e-4);
  EXPECT_EQ(warnings_of(run), "");
}

TEST_F(Growth, AFastFisherFrontReachesItsStateBehind) {
  for (const char* command :
       {"continue fisher --vary speed --to 5", "solve fisher --set speed=5"}) {
    const Json run = report(command);
    EXPECT_NEAR(run["fields"]["u"]["behind"], 1, 1e-3) << command;
    // So fast a front is the logistic curve in x / c.
    expect_relative(run["fields"]["u"]["slope"], 1 / (4 * 5.0), 5e-3);
    EXPECT_EQ(warnings_of(run), "");
  }
}

TEST_F(Growth, ADomainThatFitsStaysAsItIs) {
  const Json fixed = report("continue nagumo --vary a --to 0.7 --set lattice.grow=false");
  const Json free = report("continue nagumo --vary a --to 0.7");
  EXPECT_EQ(free["length"], 10);
  EXPECT_EQ(free["speed"], fixed["speed"]);
  EXPECT_EQ(free["cost"]["lattice_steps"], fixed["cost"]["lattice_steps"]);
}

TEST_F(Growth, ADomainThatMayNotGrowIsWarnedOf) {
  const Json run = report("continue fisher --vary speed --to 5 --set lattice.grow=false");
  EXPECT_EQ(run["length"], 10);
  EXPECT_THAT(warnings_of(run), HasSubstr("does not fit its domain"));
}

TEST_F(Growth, AFrontThatItsDomainCutsIsFoundInALongerOne) {
  const Json run = report("solve nagumo --set lattice.length=1.2");
  expect_relative(run["speed"], std::sqrt(0.2) / 4, 1e-4);
  EXPECT_EQ(warnings_of(run), "");
}

TEST_F(Growth, AFoldIsFoundOnceAndCanBeTrackedAcrossChanges) {
  const Json pulse = report(
      "continue fhn-pulse --set lattice.length=60 --set eps=0.009 --vary eps --to 0.02 --min "
      "0.0005 -o pulse");
  EXPECT_EQ(types_of(pulse), "EP LP EP ");
  const Vector lengths = table("pulse/branch.csv").numbers("length");
  EXPECT_GT(lengths.back(), lengths.front());
  expect_relative(points_of_type(pulse, "LP").at(0)["parameters"]["eps"], 0.0103169, 2e-5);

  const Json folds = report("continue pulse:LP1 --track --vary a --to 0.42");
  EXPECT_GT(folds["length"], lengths.front());
  EXPECT_EQ(warnings_of(folds), "");
  report("continue pulse:LP1 --track --vary a --to 0.42 --set lattice.length=1000 -o long");
  expect_relative(folds["parameters"]["eps"], table("long/branch.csv").numbers("eps").back(), 1e-4);
}

TEST_F(Growth, AResumedRunEndsAsAWholeOneDoes) {
  const Json whole = report("continue fisher --vary speed --to 5");
  const Json part = report("continue fisher --vary speed --to 5 --max-steps 12 -o part");
  ASSERT_GT(part["length"], 10);
  const Json rest = report("continue part --resume");
  expect_relative(rest["fields"]["u"]["slope"], whole["fields"]["u"]["slope"], 1e-5);
  EXPECT_EQ(warnings_of(rest), "");

  // Each point keeps its own length, also where the tables must stand in for the record.
  std::filesystem::remove(path("part/.record"));
  const Json again = report("solve part:14");
  EXPECT_EQ(again["length"], table("part/branch.csv").numbers("length")[13]);
  EXPECT_LE(again["cost"]["newton_iterations"], 1);
  EXPECT_EQ(shell("shiftback plot part").status, 0);
}

}  // namespace
}  // namespace shiftback

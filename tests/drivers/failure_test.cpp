#include "support/cases.hpp"
#include "support/workspace.hpp"

namespace shiftback {
namespace {

using testing::HasSubstr;
using Failures = Workspace;

TEST_F(Failures, BadInputGetsStatusTwoAndLeavesNothingBehind) {
  write("front.toml",
        shipped_text("nagumo").replace(shipped_text("nagumo").find("\"free\""), 6, "0.3"));
  expect_error("solve front.toml", 2,
               {"front.toml:22:", "no disturbance grows", R"(speed = "free")"});
  expect_error("solve nagumo --set speed=critical", 2,
               {"--set speed=critical:", "no critical speed"});
  expect_error("solve fisher --set D=0", 2, {"fisher.toml:11:", "must be positive"});
  expect_error("solve fishr", 2, {R"(did you mean "fisher"?)"});
  expect_error("slove fisher", 2, {R"(did you mean "solve"?)"});
  expect_error("solve", 2, {"START is missing"});
  expect_error("solve fisher --format jpg", 2, {"jpg"});
  expect_error("continue fisher --vray D --to 1", 2, {R"(did you mean "--vary"?)"});
  expect_error("continue fisher --vary d --to 1", 2, {R"(did you mean "D"?)"});
  expect_error("continue fisher --vary D", 2, {"--to is missing"});
  expect_error("continue fisher --vary D --to 1,5", 2, {"takes a number"});
  expect_error("continue fisher --vary D --to -1", 2, {"must be positive"});
  expect_error("continue fisher --vary D --to 0.1", 2, {"starts at 0.1"});
  expect_error("continue fisher --vary D --to 0.2 --at 0.3", 2, {"outside the bounds"});
  expect_error("continue nagumo --vary speed --to 1", 2, {"speed of its own"});
  expect_error("simulate nagumo --time 0", 2, {"positive"});
  expect_error("plot .", 2, {"no run directory"});
  EXPECT_FALSE(exists(path("runs")));
}

TEST_F(Failures, JsonIsOneObjectEvenThen) {
  for (const char* arguments : {"--set D=0", "--set u.guess=0"}) {
    const Json json =
        Json::parse(shell(std::string("shiftback solve fisher --json ") + arguments).out);
    EXPECT_EQ(json["converged"], false);
    EXPECT_TRUE(json["error"].is_string());
    EXPECT_FALSE(json.contains("speed"));
  }
}

TEST_F(Failures, WhatIsNotFiniteIsNamedWithItsValues) {
  const std::string undefined = " fisher --set 'u.reaction=u*(1 - u)*sqrt(0.5 - u)'";
  for (const std::string command : {"solve", "simulate --time 1"})
    expect_error(command + undefined, 3,
                 {"sqrt(0.5 - u) in the reaction of u", "x = 0.0125, where u = 0.99"});
  expect_error(
      "solve nagumo --set 'u.reaction=5000*u*(1 - u)*(u - a)' --set 'u.guess=1.5*step(5 - x)'", 3,
      {"u blows up", "Lower lattice.dt"});
  expect_error("solve nagumo --set 'u.reaction=3200*u*(1 - u)*(u - a)'", 3,
               {"multiplies a disturbance", "Lower lattice.dt"});
}

TEST_F(Failures, TheAdviceFitsTheFailure) {
  expect_error("solve fisher --set solver.max_iterations=1", 3,
               {"after 1 steps", "raise solver.max_iterations"});
  expect_error("solve nagumo --set u.guess=1", 3, {"uniform", "Give it a front"});
  expect_error("solve fhn-pulse --set eps=0.05", 3,
               {"as it settled", "stronger", "wave.settle = 0"});
  const std::string pulse =
      "solve " SHIFTBACK_SOURCE_DIR "/tests/cases/aliev-panfilov.toml --set wave.settle=";
  const Json settled = report(pulse + "200");
  EXPECT_GT(settled["speed"], 0.6);
  for (const char* time : {"0", "2"}) {
    const Json unasked = report(pulse + time);
    expect_relative(unasked["speed"], settled["speed"], 1e-6);
    EXPECT_THAT(warnings_of(unasked), testing::HasSubstr("was first simulated"));
  }
  // On so many sites that would take too long, but damped steps do not.
  const Json damped =
      report(pulse + "0 --set lattice.dx=0.05 --set lattice.dt=2e-4 --set solver.max_iterations=6");
  expect_relative(damped["speed"], settled["speed"], 0.02);
  EXPECT_THAT(warnings_of(damped), testing::HasSubstr("steps were damped"));
  expect_error("simulate nagumo --time 1e20", 2, {"less time"});
}

TEST_F(Failures, WhatCannotFinishIsRefused) {
  expect_error("continue nagumo --vary a --to 0.4 --step 1e-9 -o run", 2, {"--max-steps"});
  EXPECT_FALSE(exists(path("run")));
#ifndef __SANITIZE_ADDRESS__  // which reserves more addresses than any limit allows
  const Outcome outcome =
      shell("ulimit -v 2000000; shiftback solve fisher --set lattice.length=100000");
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, HasSubstr("4000000 sites needs about 2.4 GB"));
#endif
}

TEST_F(Failures, MessagesOfferOnlyWhatExists) {
  for (const std::string word : {"fre", "non-sense"})
    expect_error("solve nagumo --set speed=" + word, 2, {"selected, critical, free, none"});
  expect_error("solve nagumo --set coarse.lifting=slave", 2,
               {"constrained-runs, slaving, weighted"});
  report("continue nagumo --vary a --to 0.3 --step 0.5 -o run");
  expect_error("continue run:2 --switch", 2, {"this run has no such point"});
  ASSERT_EQ(shell("rm run/.record run/branch.csv").status, 0);
  expect_error("plot run", 2, {"branch.csv: it is missing"});
}

TEST_F(Failures, TheLineSearchRetreatsFromWhereTheModelIsUndefined) {
  // From u = 9 a full Newton step for log(u) = 0 lands below zero.
  const Json state =
      report("solve fisher --set speed=none --set 'u.reaction=-log(u)' --set u.guess=9");
  EXPECT_NEAR(state["fields"]["u"]["min"], 1, 1e-7);
}

TEST_F(Failures, AUniformStateIsNoWave) {
  expect_error("solve fhn-pulse --set eps=0.05", 3, {"collapsed onto the uniform state"});
  expect_error("solve nagumo --set 'u.guess=0.05*exp(-(x - 5)^2)'", 3, {"no wave found"});
  expect_error("simulate nagumo --set 'u.guess=0.05*exp(-(x - 5)^2)' --time 100 -o dies", 3,
               {"collapsed"});
  EXPECT_GT(table("dies/track.csv").size(), 10);
}

TEST_F(Failures, ALostBranchKeepsItsPoints) {
  expect_error(
      "continue nagumo --vary a "
      "--to 0.39 --set 'u.drift=u*sqrt(0.3 - a)' -o lost",
      3, {"lost beyond a = 0.", "last point"});
  const Table branch = table("lost/branch.csv");
  EXPECT_EQ(branch.texts("type").back(), "MX");
  EXPECT_NEAR(branch.numbers("a").back(), 0.3, 0.01);
  EXPECT_TRUE(exists(path("lost/branch.svg")));
  EXPECT_EQ(Json::parse(read("lost/run.json"))["converged"], false);
}

TEST_F(Failures, AnInterruptEndsWithStatus130AndKeepsThePoints) {
  const Outcome outcome = shell(
      "shiftback continue streamer --vary speed --to 3 --step 1e-5 --max-steps 100000 -o cut &\n"
      "while [ ! -e cut/points/3.csv ] && kill -0 $!; do sleep 0.01; done; kill -INT $!; wait $!");
  EXPECT_EQ(outcome.status, 130);
  EXPECT_EQ(Json::parse(read("cut/run.json"))["points"], table("cut/branch.csv").size());
  EXPECT_TRUE(exists(path("cut/branch.svg")));
}

TEST_F(Failures, DoubtfulResultsCarryWarnings) {
  const auto warnings = [&](const std::string& arguments) {
    return warnings_of(report(arguments));
  };
  EXPECT_THAT(warnings("solve nagumo --set lattice.length=3 --set lattice.grow=false"),
              HasSubstr("does not fit its domain"));
  EXPECT_THAT(warnings("solve nagumo --set lattice.dx=0.5 --set lattice.dt=0.2"),
              HasSubstr("does not resolve"));
  EXPECT_THAT(warnings("solve nagumo --set lattice.dt=0.00005"), HasSubstr("close to 2"));
  EXPECT_THAT(warnings("solve nagumo --set lattice.dt=0.02"), HasSubstr("close to 0"));
  EXPECT_THAT(warnings("solve fisher --set speed=free"), HasSubstr("below the critical speed"));
  EXPECT_THAT(warnings("solve fisher --set 'u.reaction=u*(1 - u)*(1 + 4*u)'"), HasSubstr("pushed"));
  EXPECT_THAT(warnings("simulate fisher --time 2"), HasSubstr("has not settled"));
  EXPECT_THAT(warnings("continue fisher --vary speed --to 2 --set lattice.grow=false"),
              HasSubstr("from point"));
  EXPECT_THAT(warnings("continue fisher --vary D --to 0.2 --max-steps 2"),
              HasSubstr("short of its bound"));
}

}  // namespace
}  // namespace shiftback

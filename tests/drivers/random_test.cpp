#include "support/simulator_case.hpp"
#include "support/workspace.hpp"

#include <gmock/gmock.h>

namespace shiftback {
namespace {

class Particles : public Workspace {
 protected:
  void write_front(const std::string& kind, const std::string& equations = "") const {
    write("box.toml", SimulatorCase{kind, "a = 0.25\nK = 1e4", 0.5, 60, 0.5,
                                    "guess = '1/(1 + exp(x - length/2))'\n" + equations}
                          .text());
  }

  /// That of a long direct simulation, which has an error of 6e-4 itself.
  static void expect_true_speed(const Json& wave, double largest_error) {
    EXPECT_LT(wave["speed_error"], largest_error);
    EXPECT_NEAR(wave["speed"], 0.3524, 4 * wave["speed_error"].get<double>() + 1e-3);
    EXPECT_LT(std::abs(wave["lifting_bias"].get<double>()),
              4 * wave["lifting_bias_error"].get<double>());
    EXPECT_LT(wave["cost"]["lattice_steps"], 3000);
  }

  static constexpr const char* mean_field = "diffusion = 1\nreaction = 'u*(1 - u)*(u - a)'";
};

TEST_F(Particles, AFrontIsFoundWithoutAPde) {
  write_front("particles");
  const Json wave = report("solve box.toml --allow-exec");
  expect_true_speed(wave, 1e-3);
  EXPECT_EQ(warnings_of(wave), "");
}

TEST_F(Particles, AFrontIsFoundWithItsMeanFieldAndGetsNoVerdict) {
  write_front("particles", mean_field);
  const Json wave = report("stability box.toml --allow-exec --jobs 2");
  expect_true_speed(wave, 1e-3);
  EXPECT_EQ(wave["stability"]["verdict"], "unknown");
}

TEST_F(Particles, TheBudgetAndTheAccuracyEndTheSampling) {
  write_front("particles", mean_field);
  const Json rough = report("solve box.toml --allow-exec --accuracy 0.01");
  EXPECT_LT(rough["calls"], 400);
  EXPECT_LT(rough["speed_error"], 0.01 * 0.36);
  EXPECT_EQ(report("solve box.toml --allow-exec --accuracy 0.01")["speed"], rough["speed"]);
  const Json cut_short = report("solve box.toml --allow-exec --accuracy 1e-5 --calls 200");
  EXPECT_EQ(cut_short["calls"], 200);
  EXPECT_THAT(warnings_of(cut_short), testing::HasSubstr("accuracy 1e-05 was not reached"));
}

TEST_F(Particles, SeedsThatSpoilTheMeanAreRefused) {
  for (const char* kind : {"frozen", "frozen_noise"}) {
    write_front(kind);
    expect_error("solve box.toml --allow-exec", 2, {"box.toml:", "seed it once"});
  }
  write_front("alike");
  expect_error("solve box.toml --allow-exec --jobs 2", 2, {"SHIFTBACK_JOB"});
}

TEST_F(Particles, WhatNeedsDerivativesIsRefused) {
  write_front("particles");
  expect_error("diagnose box.toml --allow-exec", 2, {"needs derivatives"});
  expect_error("solve box.toml --allow-exec --refine", 2, {"needs derivatives"});
  expect_error("solve box.toml --allow-exec --set speed=1", 2, {"random"});
  expect_error("continue box.toml --allow-exec --vary speed --to 1", 2, {"random"});
}

TEST_F(Particles, ABranchWithoutAPdeIsResumedAndDrawnWithItsErrors) {
  write_front("particles");
  report(
      "continue box.toml --allow-exec --vary a --to 0.75 --at 0.5 --step 0.4 --calls 100 "
      "--max-steps 2 -o run");
  const Json branch = report("continue run --resume --allow-exec");
  EXPECT_EQ(types_of(branch), "EP UZ EP ");
  const Table rows = table("run/branch.csv");
  for (Index row = 0; row < rows.size(); ++row) {
    EXPECT_NEAR(rows.numbers("speed")[row], (1 - 2 * rows.numbers("a")[row]) / std::sqrt(2),
                4 * rows.numbers("speed_error")[row] + 3e-3);
  }
  ASSERT_EQ(shell("shiftback plot run").status, 0);
  EXPECT_THAT(read("run/branch.svg"), testing::HasSubstr("<polygon"));
  EXPECT_NEAR(report("simulate run:1 --allow-exec --time 100")["speed"], 0.3524, 0.02);
}

/// The equations have their fold at eps = 0.01033.
TEST_F(Particles, TheExamplePulseIsFollowedRoundItsFold) {
  ASSERT_EQ(shell("cp " SHIFTBACK_SOURCE_DIR "/examples/particles/nerve.* .").status, 0);
  const Json branch = report(
      "continue nerve.toml --allow-exec --vary eps --to 0.02 --step 0.08 --calls 200 --set "
      "eps=0.009 "
      "--set lattice.length=150 --set \"stepper.command=['/usr/bin/python3', 'nerve.py', '1']\"");
  ASSERT_EQ(types_of(branch), "EP LP EP ");
  const Json fold = points_of_type(branch, "LP").front();
  expect_relative(fold["parameters"]["eps"], 0.01033, 0.03);
  EXPECT_LT(fold["error"], 1e-4);
  EXPECT_LT(branch["speed"], 0.37);
}

}  // namespace
}  // namespace shiftback

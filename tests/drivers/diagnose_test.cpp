#include "support/workspace.hpp"

namespace shiftback {
namespace {

using testing::HasSubstr;
using Diagnose = Workspace;

TEST_F(Diagnose, LiftingErrorsDecayAtTheRelaxationRateAndWeightedLiftingIsWorst) {
  for (const auto& [name, omega] :
       {std::pair{"fisher", 2 / 1.48}, std::pair{"streamer", 2 / 1.3}}) {
    SCOPED_TRACE(name);
    const Json run = report(std::string("diagnose --dense-limit 100 ") + name);
    EXPECT_THAT(warnings_of(run), HasSubstr("skipped the dense spectra"));
    const Json lifting = run["diagnosis"]["lifting"];
    expect_relative(lifting["weighted"]["decay_rate"], omega - 1, 0.02);
    const auto last_error = [&](const char* kind) {
      return lifting[kind]["errors"].back().get<double>();
    };
    EXPECT_GT(last_error("weighted"), 100 * last_error("slaving"));
    EXPECT_GT(last_error("weighted"), 1000 * last_error("constrained-runs"));
    // On Fisher's lattice the two good liftings are level, as an independent NumPy lattice
    // confirms.
    const double advantage = last_error("slaving") / last_error("constrained-runs");
    EXPECT_GT(advantage, name == std::string("streamer") ? 10 : 0.7);
  }
}

TEST_F(Diagnose, ThePreconditionerClustersTheSpectrum) {
  const Outcome outcome = shell("shiftback diagnose fisher -o run");
  EXPECT_EQ(outcome.err, "");
  EXPECT_THAT(outcome.out, HasSubstr("The step counts suffice."));
  const Json found = Json::parse(read("run/run.json"))["diagnosis"];
  EXPECT_EQ(table("run/matrices.csv").size(), 401);
  EXPECT_LT(found["matrices"]["A"]["least"], 0.05);
  EXPECT_GT(found["matrices"]["MinvA"]["share_near_one"], 0.99);
  EXPECT_LT(10 * found["gmres"]["preconditioned"].size(), found["gmres"]["plain"].size());
  EXPECT_LT(found["newton"]["residuals"].back(), 1e-8);
  for (const char* figure : {"lifting.svg", "gmres.svg", "newton.svg", "matrices.svg"}) {
    EXPECT_TRUE(exists(path("run") / figure)) << figure;
  }
}

TEST_F(Diagnose, TooFewRunsShowWhenTheCountsAreDoubled) {
  const Json found = report("diagnose nagumo --set coarse.lifting_steps=1")["diagnosis"];
  EXPECT_GT(std::abs(found["doubled"]["speed_change"].get<double>()), 1e-4);
  EXPECT_THAT(found["advice"], HasSubstr("coarse.lifting_steps to 10"));
}

}  // namespace
}  // namespace shiftback

#include "support/problems.hpp"

#include <shiftback/branch/follow.hpp>
#include <shiftback/wave/solve.hpp>

#include <gtest/gtest.h>

namespace shiftback {
namespace {

TEST(Follow, TracksTheExactSpeedThroughZeroAndStaysWithinItsBounds) {
  struct Watched : PlainNagumo {
    void advance(const Parameters& parameters, ConstSpan before, Span after) override {
      largest = std::max(largest, parameters["a"]);
      PlainNagumo::advance(parameters, before, after);
    }
    double largest = 0;
  };
  const auto stepper = std::make_shared<Watched>();
  const WaveProblem problem = PlainNagumo::problem(stepper);
  const auto points = follow(problem, solve(problem, PlainNagumo::guess()),
                             {.parameter = "a", .to = 0.7, .at = {0.5}, .step = 0.1});
  for (const BranchPoint& point : points) {
    const double a = point.wave.parameters["a"];
    EXPECT_NEAR(point.wave.speed, PlainNagumo::exact_speed(a), 1e-4) << a;
    EXPECT_EQ(point.type, a == 0.5                ? PointType::requested
                          : a == 0.25 || a == 0.7 ? PointType::end
                                                  : PointType::regular);
  }
  EXPECT_EQ(points.back().wave.parameters["a"], 0.7);
  EXPECT_LT(stepper->largest, 0.7 + 1e-5);
}

TEST(Follow, StopsWhenTheObserverHasSeenEnough) {
  struct Impatient : Observer {
    bool point(const BranchPoint& /*point*/) override { return ++seen < 3; }
    int seen = 0;
  } observer;
  const Case given = case_from(shipped_text("nagumo"));
  const WaveProblem problem = problem_of(given);
  follow(problem, solve(problem, given.guess), {.parameter = "D", .to = 0.2}, observer);
  EXPECT_EQ(observer.seen, 3);
}

}  // namespace
}  // namespace shiftback

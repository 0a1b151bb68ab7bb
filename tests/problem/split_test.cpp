#include "support/problems.hpp"
#include "support/random.hpp"
#include "support/thread_ranks.hpp"

#include <shiftback/map/shift_back_map.hpp>
#include <shiftback/result/measures.hpp>
#include <shiftback/wave/simulate.hpp>

#include <gtest/gtest.h>

namespace shiftback {
namespace {

TEST(SplitProblem, AMapAndItsProductTakeOneExchangeEachAndGiveTheWholeLattices) {
  Random random(31);
  for (const char* name : {"streamer", "streamer-five-speed", "fisher"}) {
    const Case given = case_from(shipped_text(name), {});
    const Vector change = random.vector(std::ssize(given.guess));
    const auto apply = [&](const WaveProblem& problem, double speed) {
      const Space space = problem.layout().space();
      const Domain domain = Domain::open(
          std::vector(problem.layout().fields.size(), Ends{.right = Ghost::odd_about(-1)}));
      const ShiftBackMap map(problem, problem.parameters, {speed, domain},
                             space.part_of(given.guess));
      std::pair results{Vector(problem.layout().size()), Vector(problem.layout().size())};
      map.image(results.first);
      map.apply(space.part_of(change), results.second);
      return results;
    };
    for (const int count : {2, 3, 7}) {
      const double speed = random.real(-20, 20);
      const auto whole = apply(problem_of(given), speed);
      ThreadRanks::run(count, [&](const ThreadRanks& ranks) {
        WaveProblem problem = problem_of(given);
        problem.split_over(ranks);
        EXPECT_LE(problem.layout().size(), std::ssize(given.guess) / count + 2);
        const Space space = problem.layout().space();
        const auto part = apply(problem, speed);
        EXPECT_EQ(ranks.halo_exchanges(), 2);
        EXPECT_LT(max_norm(difference(part.first, space.part_of(whole.first))), 1e-14) << name;
        EXPECT_LT(max_norm(difference(part.second, space.part_of(whole.second))), 1e-13) << name;
      });
    }
  }
}

TEST(SplitProblem, MeasuresAreThoseOfTheWholeProfile) {
  Random random(32);
  for (int trial = 0; trial < 40; ++trial) {
    const int size = random.whole(8, 20);
    const Layout whole{{size, 0.5}, {{"u"}}};
    const Vector state = random.vector(whole.size());
    const int first = random.whole(0, 5);
    const Stretch sites{first, random.whole(2, size - first)};
    Measures expected{state[first], state[sites.end() - 1], state[first], state[first]};
    for (Index i = first + 1; i < sites.end(); ++i) {
      expected.min = std::min(expected.min, state[i]);
      expected.max = std::max(expected.max, state[i]);
      if (2 * std::abs(state[i] - state[i - 1]) <= expected.slope) continue;
      expected.slope = 2 * std::abs(state[i] - state[i - 1]);
      expected.steepest_site = i - 1;
    }
    ThreadRanks::run(4, [&](const ThreadRanks& ranks) {
      Layout layout = whole;
      layout.partition = ranks.split(whole.grid.sites, 1);
      const auto listed = [](const Measures& m) {
        return std::tuple{m.behind, m.ahead, m.min, m.max, m.slope, m.steepest_site};
      };
      EXPECT_EQ(listed(measure(layout, layout.space().part_of(state), 0, sites)), listed(expected));
    });
  }
}

TEST(SplitProblem, ASimulationFollowsItsWaveEitherWay) {
  for (const char* threshold : {"a=0.1", "a=0.9"}) {
    const Case given = case_from(shipped_text("nagumo"), {threshold});
    WaveSimulation whole(problem_of(given), given.guess);
    whole.run(3);
    ThreadRanks::run(3, [&](const ThreadRanks& ranks) {
      WaveProblem problem = problem_of(given);
      problem.split_over(ranks);
      const Space space = problem.layout().space();
      WaveSimulation part(problem, space.part_of(given.guess));
      part.run(3);
      EXPECT_NEAR(part.track().back().position, whole.track().back().position, 1e-12);
      EXPECT_LT(max_norm(difference(part.wave().state, space.part_of(whole.wave().state))), 1e-13);
    });
  }
}

}  // namespace
}  // namespace shiftback

// A wave that is called stable or unstable behaves so in a direct simulation.

#include "properties/disguise.hpp"
#include "properties/seeds.hpp"
#include "support/cases.hpp"

#include <shiftback/branch/follow.hpp>
#include <shiftback/problem/scales.hpp>
#include <shiftback/run/case_problem.hpp>
#include <shiftback/wave/simulate.hpp>
#include <shiftback/wave/solve.hpp>

namespace shiftback {
namespace {

/// How far a simulation from a wave with a bump on it ends up from that wave: in its speed, and in
/// the norm of its slope, which a translation leaves as it is.
double departure(WaveProblem problem, const Wave& wave, Random& random) try {
  constexpr double time = 1000;
  problem.parameters = wave.parameters;
  problem.wave.speed_guess = wave.speed;
  const Layout& layout = problem.layout();
  const Front front = front_of(problem, wave.state);
  const Vector scales = field_scales(problem, wave.state);
  Vector start = wave.state;
  for (Index f = 0; f < layout.field_count(); ++f) {
    const double centre = layout.grid.x(front.site) + random.real(-0.5, 0.5) * front.width;
    const double height = random.real(-0.01, 0.01) * scales[f];
    for (Index i = 0; i < layout.grid.sites; ++i)
      start[layout.position(f, i)] +=
          height * std::exp(-std::pow((layout.grid.x(i) - centre) / front.width, 2));
  }
  WaveSimulation simulation(problem, start);
  simulation.run(time);
  const Wave later = simulation.wave();
  return std::max(
      std::abs(later.speed - wave.speed),
      std::abs(norm(layout.slope_of(later.state)) / norm(layout.slope_of(wave.state)) - 1));
} catch (const ComputationError&) {
  return HUGE_VAL;  // it died out
}

class Perturbation : public testing::TestWithParam<unsigned> {};

TEST_P(Perturbation, GrowsOrDiesAsTheVerdictSays) {
  // The families whose verdicts are those two.
  constexpr std::array families{0U, 2U, 5U, 6U, 7U, 8U};
  unsigned seed = 1000 * family_count * GetParam() + families.at(GetParam() % families.size());
  while (random_wave(seed).fields.size() < 2) seed += family_count;
  const RandomWave model = random_wave(seed);
  SCOPED_TRACE(Disguise().case_of(model));

  CaseProblem setup({.given = case_from(Disguise().case_of(model))}, {});
  const BranchOptions options{
      .parameter = model.parameters.front().first, .to = model.to, .step = 0.1};
  setup.cover(options);
  const auto branch = follow(setup.problem(), solve(setup.problem(), setup.given().guess), options);
  Random random(seed);
  for (const Wave& wave : {branch.front().wave, branch.back().wave}) {
    const Verdict verdict = stability(setup.problem(), wave, {.count = 0}).verdict;
    const double distance = departure(setup.problem(), wave, random);
    if (verdict == Verdict::stable) {
      EXPECT_LT(distance, 1e-3);
    } else {
      EXPECT_EQ(verdict, Verdict::unstable);
      EXPECT_GT(distance, 0.03);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, Perturbation, seeds(6));

}  // namespace
}  // namespace shiftback

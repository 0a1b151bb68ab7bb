#include <shiftback/shiftback.hpp>

#include <gtest/gtest.h>

#include <random>

namespace shiftback {
namespace {

/// Two Euler steps of u_t = u_xx + reaction, and then noise that vanishes at zero.
struct NoisyModel {
  std::function<double(double u, double a)> reaction;
  double a = 0;
  double noise = 0;
  FieldFormulas approximation;
  Speed speed;
  Index sites = 48;

  WaveProblem problem(unsigned seed) const {
    Description description{.grid = {sites, 0.8},
                            .fields = {{"u"}},
                            .parameters = {{"a", a}},
                            .duration = 0.4,
                            .takes_any_length = true};
    if (!approximation.diffusion.empty())
      description.approximation = approximate_pde(description, {approximation});
    const auto step = [*this, generator = std::mt19937(seed)](const Parameters& p, ConstSpan before,
                                                              Span after) mutable {
      const Grid grid{std::ssize(before), 0.8};
      const double value = p["a"];
      Vector u(before.begin(), before.end());
      for (int count = 0; count < 2; ++count) {
        for (Index i = 0; i < grid.sites; ++i) {
          const double bend = u[grid.mirrored(i - 1)] - 2 * u[i] + u[grid.mirrored(i + 1)];
          after[i] = u[i] + 0.2 * (bend / 0.64 + reaction(u[i], value));
        }
        u.assign(after.begin(), after.end());
      }
      for (double& site : after)
        site *= 1 + noise * std::uniform_real_distribution(-1.0, 1.0)(generator);
    };
    WaveProblem found(coarse_stepper(description, step), {.speed = speed});
    found.solver.calls = 400;
    return found;
  }

  Wave exact(ConstSpan guess) const {
    NoisyModel quiet = *this;
    quiet.noise = 0;
    return solve(quiet.problem(0), guess);
  }
};

double bistable(double u, double a) { return u * (1 - u) * (u - a); }

Vector front_in(const WaveProblem& problem) {
  return problem.layout().sample({[](double x) { return 1 / (1 + std::exp(x - 19)); }});
}

TEST(MeanWave, ItsScatterIsItsErrorWithAnyApproximationOrNone) {
  for (const FieldFormulas& formulas :
       {FieldFormulas{}, FieldFormulas{"1", "", "u*(1 - u)*(u - a)"},
        FieldFormulas{"1.5", "", "1.4*u*(1 - u)*(u - 1.3*a)"}}) {
    const NoisyModel model{bistable, 0.25, 0.02, formulas};
    const Vector guess = front_in(model.problem(0));
    const double exact = model.exact(guess).speed;
    constexpr unsigned runs = 40;
    double squares = 0;
    double stated = 0;
    for (unsigned seed = 0; seed < runs; ++seed) {
      const Wave wave = solve(model.problem(seed), guess);
      squares += std::pow(wave.speed - exact, 2) / runs;
      stated += wave.speed_error().value() / runs;
    }
    EXPECT_LT(std::abs(std::log(std::sqrt(squares) / stated)), std::log(1.5)) << formulas.reaction;
  }
}

class SeededBranch : public testing::TestWithParam<unsigned> {};

INSTANTIATE_TEST_SUITE_P(Seeds, SeededBranch, testing::Range(1U, 21U));

TEST_P(SeededBranch, ASteadyStateIsFollowedRoundItsFoldOntoItsUnstableHalf) {
  // The fold of a uniform state is at a = 1/4, u = 1/2. The reaction is too slow for any pattern.
  const NoisyModel model{[](double u, double a) { return 0.05 * (u * (1 - u) - a); },
                         0.16,
                         0.001,
                         {"1", "", "0.05*(1.1*u*(1 - u) - a)"},
                         Speed::none(),
                         16};
  const WaveProblem problem = model.problem(GetParam());
  const auto branch =
      follow(problem, solve(problem, Vector(16, 0.8)), {.parameter = "a", .to = 0.4});
  ASSERT_EQ(std::ranges::count(branch, PointType::fold, &BranchPoint::type), 1);
  const auto fold = std::ranges::find(branch, PointType::fold, &BranchPoint::type);
  EXPECT_NEAR(fold->wave.parameters["a"], 0.25, 4 * fold->error.value());
  EXPECT_EQ(branch.back().wave.parameters["a"], 0.16);
  EXPECT_NEAR(branch.back().wave.state[8], 0.2,
              4 * branch.back().wave.sampling.value().field_errors[0]);
}

TEST(MeanWave, AFrontThatIsTooNarrowToShiftHasTheSpeedOfItsSimulation) {
  const auto steep = [](double u, double a) { return 6 * bistable(u, a); };
  const NoisyModel alone{steep, 0.3, 0.002};
  NoisyModel guided = alone;
  guided.approximation = {"1", "", "6*u*(1 - u)*(u - a)"};
  const Vector guess = front_in(alone.problem(0));
  const Wave simulated = solve(alone.problem(1), guess);
  EXPECT_NEAR(solve(guided.problem(2), guess).speed, simulated.speed,
              5 * simulated.speed_error().value());
}

TEST(MeanWave, AnInvasionGetsTheRoomThatItsSpeedNeeds) {
  const NoisyModel model{[](double u, double a) { return a * u * (1 - u); }, 0.25, 0.02};
  WaveProblem problem = model.problem(1);
  const Wave cramped = solve(problem, front_in(problem));
  problem.adaptation.grows = true;
  const Wave wave = solve(problem, front_in(problem));
  EXPECT_GT(wave.mesh.value().grid.sites, model.sites);
  EXPECT_GT(wave.speed, cramped.speed + 0.02);
  EXPECT_NEAR(wave.speed, model.exact(front_in(problem)).speed, 0.015);
}

TEST_P(SeededBranch, NoiseMakesNoFoldInABranchThatHasNone) {
  const NoisyModel model{bistable, 0.25, 0.1, {"1", "", "u*(1 - u)*(u - a)"}};
  const WaveProblem problem = model.problem(GetParam());
  const auto branch =
      follow(problem, solve(problem, front_in(problem)), {.parameter = "a", .to = 0.7});
  EXPECT_EQ(std::ranges::count(branch, PointType::fold, &BranchPoint::type), 0);
  EXPECT_EQ(branch.back().wave.parameters["a"], 0.7);
  EXPECT_NEAR(branch.back().wave.speed, -0.4 / std::sqrt(2),
              4 * branch.back().wave.speed_error().value() + 0.01);
}

}  // namespace
}  // namespace shiftback

#include "support/problems.hpp"

#include <shiftback/kind/wave_kind.hpp>
#include <shiftback/wave/simulate.hpp>
#include <shiftback/wave/solve.hpp>

#include <gtest/gtest.h>

namespace shiftback {
namespace {

TEST(WaveEquations, DerivativesAgreeWithDifferencesForEveryClosure) {
  Random random(10);
  const std::vector<std::tuple<std::string, std::string, Texts>> variants{
      {"streamer", "E_plus", {}},
      {"streamer", "speed", {"speed=3.4"}},
      {"streamer", "D", {"wave.closure=regularized", "coarse.shift=euler"}},
      {"fhn-pulse", "a", {}},
      {"pushed", "D", {}},
      {"fhn-steady", "eps", {}}};
  for (const auto& [name, varied, assignments] : variants) {
    const Case given = case_from(shipped_text(name), assignments);
    const Wave wave{.state = given.guess,
                    .parameters = given.parameters,
                    .speed = name == "pushed" ? 0.7 : 3.4,
                    .regime = Regime::pushed,
                    .source = 0.01,
                    .regularization = Wave::Regularization{1e-3}};
    WaveEquations equations = equations_for(problem_of(given), wave, {{varied}});
    const Vector point = equations.point_of(wave);
    const Vector direction = random.vector(std::ssize(point));
    const auto at = equations.evaluate(point);
    Vector product(point.size() - 1);
    at->apply_jacobian(ConstSpan(direction).first(product.size()), product);
    add_scaled(product, direction.back(), at->parameter_derivative(0));

    Vector above = point;
    Vector below = point;
    add_scaled(above, 1e-6, direction);
    add_scaled(below, -1e-6, direction);
    Vector central =
        difference(equations.evaluate(above)->residual(), equations.evaluate(below)->residual());
    scale(central, 1 / 2e-6);
    EXPECT_LT(max_norm(difference(product, central)), 1e-6 * max_norm(central))
        << name << ' ' << varied;
  }
}

TEST(Solve, NeedsNothingOfAStepperButAdvance) {
  const WaveProblem problem = PlainNagumo::problem();
  const Wave wave = solve(problem, PlainNagumo::guess());
  EXPECT_NEAR(wave.speed, PlainNagumo::exact_speed(0.25), 1e-4);
  WaveSimulation simulation(problem, PlainNagumo::guess());
  simulation.run(100);
  EXPECT_NEAR(simulation.wave().speed, wave.speed, 1e-7);
}

TEST(Solve, PassesOnTheModelsOwnException) {
  struct Tired {};
  struct Tiring : PlainNagumo {
    void advance(const Parameters& parameters, ConstSpan before, Span after) override {
      if (++calls == 20) throw Tired{};  // in the midst of GMRES
      PlainNagumo::advance(parameters, before, after);
    }
    int calls = 0;
  };
  EXPECT_THROW(solve(PlainNagumo::problem(std::make_shared<Tiring>()), PlainNagumo::guess()),
               Tired);
}

}  // namespace
}  // namespace shiftback

#include "support/problems.hpp"
#include "support/random.hpp"

#include <shiftback/kind/wave_kind.hpp>
#include <shiftback/map/period_map.hpp>

#include <gtest/gtest.h>

namespace shiftback {
namespace {

TEST(TimeStencil, IsExactForPolynomialsOfAHighDegree) {
  for (const double time : {0.0, 1.3, 3.0, 9.75, 12.0}) {
    const TimeStencil stencil(time);
    double value = 0;
    double slope = 0;
    for (Index node = 0; node < TimeStencil::size; ++node) {
      const double height = std::pow(stencil.first + node - 8.5, 7);
      value += stencil.weights[node] * height;
      slope += stencil.slopes[node] * height;
    }
    EXPECT_NEAR(value, std::pow(time - 8.5, 7), 1e-7);
    EXPECT_NEAR(slope, 7 * std::pow(time - 8.5, 6), 1e-7);
  }
}

/// Of the equations of a modulated wave near a case's guess, against central differences.
double error_of_derivatives(const Case& given, double period, const std::string& varied,
                            double share_of_parameter = 1) {
  const Wave wave{.state = given.guess,
                  .parameters = given.parameters,
                  .speed = 0.2,
                  .modulation = Modulation{period}};
  WaveEquations equations = equations_for(problem_of(given), wave, {{varied}});
  const Vector point = equations.point_of(wave);
  Vector direction = Random(4).vector(std::ssize(point));
  direction.back() *= share_of_parameter;

  const auto at = equations.evaluate(point);
  Vector product(point.size() - 1);
  at->apply_jacobian(ConstSpan(direction).first(product.size()), product);
  add_scaled(product, direction.back(), at->parameter_derivative(0));

  constexpr double step = 1e-6;
  Vector above = point;
  Vector below = point;
  add_scaled(above, step, direction);
  add_scaled(below, -step, direction);
  Vector central =
      difference(equations.evaluate(above)->residual(), equations.evaluate(below)->residual());
  scale(central, 1 / (2 * step));
  const auto state = [&](const Vector& rows) { return ConstSpan(rows).first(wave.state.size()); };
  return std::max(max_norm(difference(product, central)) / max_norm(central),
                  max_norm(difference(state(product), state(central))) / max_norm(state(central)));
}

TEST(PeriodMap, DerivativesAgreeWithDifferences) {
  EXPECT_LT(error_of_derivatives(case_from(shipped_text("autocatalytic"), {}), 11.1, "a"), 1e-5);
  EXPECT_LT(error_of_derivatives(case_from(shipped_text("fhn-steady"), {}), 7.7, "eps"), 1e-5);
}

TEST(PeriodMap, MakesAgainTheStepsThatItsMemoryDoesNotHold) {
  const Case given = case_from(shipped_text("autocatalytic"), {});
  const WaveProblem problem = problem_of(given);
  const auto steps_of_product = [&](double period) {
    const Frame frame{0.26, Domain::open(std::vector<Ends>(2)), 1, period};
    const PeriodMap map(problem, given.parameters, frame, given.guess);
    Vector product(given.guess.size());
    map.apply(given.guess, product);
    const long before = problem.microscopic_steps();
    map.apply(given.guess, product);
    return (problem.microscopic_steps() - before) / period;
  };
  EXPECT_GT(steps_of_product(500), 1.6 * steps_of_product(50));
  // That by the parameter is a difference, whose rounding adds up over so many steps.
  EXPECT_LT(error_of_derivatives(given, 150.1, "a", 0), 1e-6);
}

}  // namespace
}  // namespace shiftback

#include <shiftback/model/expression_parser.hpp>
#include <shiftback/model/limits.hpp>

#include <gtest/gtest.h>

namespace shiftback {
namespace {

/// In the fields u and v, which are 0 and 1 far away.
Expression limited(const std::string& text) {
  Scope scope;
  scope.values = {{"u", Expression::input(0)}, {"v", Expression::input(1)}};
  return with_limits(parse_expression(text, scope, "reaction"), 2, [](const Expression& formula) {
    return formula.evaluate({}, Vector{0, 1}) == 0;
  });
}

TEST(Limits, ARemovableSingularityHasItsValueAndItsSlopes) {
  // z / (exp(z) - 1) = 1 - z / 2 + z^2 / 12, with z = (25 - u) / 10.
  for (const char* text :
       {"v*(25 - u)/10/(exp((25 - u)/10) - 1)", "v*0.1*(u - 25)/(1 - exp((25 - u)/10))",
        "v*(25 - u)/10/(-1 + exp((25 - u)/10))"}) {
    const Expression rate = limited(text);
    for (const double u : {25.0, 25 + 1e-5, 25.01}) {
      const double z = (25 - u) / 10;
      const Vector at{u, 3};
      EXPECT_NEAR(rate.evaluate({}, at), 3 * (1 - z / 2 + z * z / 12), 1e-12) << text;
      EXPECT_NEAR(rate.derivative(0).evaluate({}, at), 3 * (0.05 - z / 60), 1e-8) << text;
      EXPECT_NEAR(rate.derivative(1).evaluate({}, at), 1 - z / 2 + z * z / 12, 1e-12) << text;
    }
  }
  EXPECT_EQ(limited("sin(u)/u").evaluate({}, Vector{0, 0}), 1);
  EXPECT_NEAR(limited("u/(exp(u) - 1)").evaluate({}, Vector{1e-17, 0}), 1, 1e-15);
}

TEST(Limits, AnArrheniusRateStaysZeroBelowZero) {
  for (const char* text : {"v*exp(-1/u)", "exp(5 - 5/(2*u))"}) {
    for (const double u : {0.0, -0.0, 1e-300, -1e-300, -1e-4, -0.5}) {
      EXPECT_EQ(limited(text).evaluate({}, Vector{u, 1}), 0) << text << " at " << u;
      EXPECT_EQ(limited(text).derivative(0).evaluate({}, Vector{u, 1}), 0) << text << " at " << u;
    }
  }
  EXPECT_DOUBLE_EQ(limited("exp(5 - 5/u)").evaluate({}, Vector{2, 0}), std::exp(2.5));
  EXPECT_DOUBLE_EQ(limited("exp(1/u)").evaluate({}, Vector{-0.5, 0}), std::exp(-2));
  EXPECT_DOUBLE_EQ(limited("exp(1/v)").evaluate({}, Vector{0, 0.5}), std::exp(2));
}

TEST(Limits, ATrueSingularityStaysOne) {
  EXPECT_FALSE(std::isfinite(limited("(u + 1)/u").evaluate({}, Vector{0, 0})));
  EXPECT_FALSE(std::isfinite(limited("v/u").evaluate({}, Vector{0, 0})));
  EXPECT_FALSE(std::isfinite(limited("exp(u)").evaluate({}, Vector{800, 0})));
}

}  // namespace
}  // namespace shiftback

#include "support/cases.hpp"

#include <shiftback/model/cell_average.hpp>
#include <shiftback/model/expression_parser.hpp>
#include <shiftback/model/expression_text.hpp>
#include <shiftback/model/operations.hpp>
#include <shiftback/model/program.hpp>

#include <gmock/gmock.h>

#include <numbers>

namespace shiftback {
namespace {

using testing::HasSubstr;

Expression parse(const std::string& text) {
  const Scope scope{.values = {{"u", Expression::input(0)},
                               {"v", Expression::input(1)},
                               {"E_plus", Expression::parameter(0)}}};
  return parse_expression(text, scope, "reaction");
}

double value(const std::string& text, double u = 0) {
  return parse(text).evaluate(Vector{-1}, Vector{u, 0});
}

std::string error(const std::string& text) {
  return message_of<InputError>([&] { parse(text); });
}

TEST(Expression, FollowsThePrecedenceOfMathematics) {
  EXPECT_EQ(value("1 + 2*3 - 4/8"), 6.5);
  EXPECT_EQ(value("8/4/2 - 1 - 1"), -1);
  EXPECT_EQ(value("-u^2", 3), -9);
  EXPECT_EQ(value("2^3^2"), 512);
  EXPECT_EQ(value("2^-u", 1), 0.5);
  EXPECT_EQ(value("1.5e1 + .5*-E_plus"), 15.5);
  EXPECT_EQ(value("max(u, 2) + min(u, 2) + pi", 5), 7 + std::numbers::pi);
}

TEST(Expression, EveryFunctionHasItsDerivative) {
  Random random(3);
  for (const std::string& name : function_names()) {
    const Expression f =
        parse(name + (find_operation(name)->arity == 1 ? "(u*v)" : "(u/v, v - u/9)"));
    for (int trial = 0; trial < 10; ++trial) {
      const Vector at = random.vector(2, 0.3, 0.9);
      for (const Index k : {0, 1}) {
        Vector above = at;
        Vector below = at;
        above[k] += 1e-6;
        below[k] -= 1e-6;
        EXPECT_NEAR(f.derivative(k).evaluate({}, at),
                    (f.evaluate({}, above) - f.evaluate({}, below)) / 2e-6, 1e-7)
            << name;
      }
    }
  }
}

TEST(Expression, IsWrittenAsItWasRead) {
  for (const char* text :
       {"sqrt(0.5 - u)", "u - (v - E_plus)/(u*v)", "(u + 1)^2.5*max(u, v)", "exp(-u/v)"})
    EXPECT_EQ(text_of(parse(text), {"E_plus"}, {"u", "v"}), text);
}

TEST(CellAverage, ItsSumOverTheSitesDoesNotDependOnWhereTheJumpLies) {
  // For u = x/2 on -1 < x < 1, whose slope is the second input.
  const auto integral = [](const std::string& text, double a) {
    const Expression averaged = cell_averaged(parse(text), 1, 0.1);
    double sum = 0;
    for (int site = 0; site < 20; ++site)
      sum += 0.1 * averaged.evaluate(Vector{a}, Vector{(site - 9.5) / 20, 0.5});
    return sum;
  };
  const double rounding = integral("max(u, E_plus)", 0) - 0.25;
  for (const double a : {0.003, 0.011, 0.025, 0.04}) {
    EXPECT_NEAR(integral("step(u - E_plus)", a), 1 - 2 * a, 1e-14);
    EXPECT_NEAR(integral("max(u, E_plus)", a), (0.5 + a) * (0.5 + a) + rounding, 1e-14);
  }
}

TEST(CellAverage, HasItsDerivatives) {
  Random random(7);
  for (const char* text :
       {"u*sign(u*u - 0.2)", "abs(u - 0.4)", "min(u, 1 - u)", "step(max(u, 0.45) - 0.5)"}) {
    const Expression averaged = cell_averaged(parse(text), 1, 0.1);
    for (int trial = 0; trial < 40; ++trial) {
      const Vector inputs{random.real(0.3, 0.6), random.real(-2, 2)};
      const Index k = trial % 2;
      const auto at = [&](double change) {
        Vector moved = inputs;
        moved[k] += change;
        return averaged.evaluate({}, moved);
      };
      EXPECT_NEAR(averaged.derivative(k).evaluate({}, inputs), (at(1e-7) - at(-1e-7)) / 2e-7, 1e-5)
          << text;
    }
  }
}

TEST(Expression, TownsendsRateIsFlatAtZeroField) {
  const Expression rate = parse("v*abs(u)*exp(-1/abs(u))");
  for (const double field : {0.0, -0.0, 1e-320, -1e-200, 1e-4}) {
    const Vector at{field, 0.1};
    EXPECT_EQ(rate.evaluate({}, at), 0) << field;
    EXPECT_EQ(rate.derivative(0).evaluate({}, at), 0) << field;
  }
}

TEST(Expression, TheExponentialIsTheLibrarysOverTheWholeRange) {
  for (int k = -7000; k <= 7095; k += 5)
    EXPECT_NEAR(value("exp(u)", k / 10.0) / std::exp(k / 10.0), 1, 1e-15);
  EXPECT_EQ(value("exp(u)", 710), HUGE_VAL);
  EXPECT_EQ(value("exp(u)", HUGE_VAL), HUGE_VAL);
  EXPECT_EQ(value("exp(u)", -HUGE_VAL), 0);
  EXPECT_TRUE(std::isnan(value("exp(u)", NAN)));
}

TEST(Expression, PowersOfNegativeNumbers) {
  EXPECT_EQ(value("u^3", -2), -8);
  EXPECT_EQ(parse("u^3").derivative(0).evaluate({}, Vector{-2}), 12);
  EXPECT_EQ(value("u^2.5", -1e-12), 0);
  EXPECT_TRUE(std::isnan(value("u^2.5", -0.1)));
}

TEST(Expression, AnUndefinedValueIsNotHidden) {
  for (const char* text : {"max(log(u), 0)", "min(1, log(u))", "step(sqrt(u))", "0*log(u)"}) {
    EXPECT_TRUE(std::isnan(value(text, -1))) << text;
  }
}

TEST(Expression, ErrorsNameCauseAndCure) {
  EXPECT_EQ(error("E_pls"), R"(unknown name "E_pls" in "reaction"; did you mean "E_plus"?)");
  EXPECT_THAT(error("epx(u)"), HasSubstr(R"(did you mean "exp")"));
  EXPECT_THAT(error("2u"), HasSubstr(R"(needs its "*")"));
  EXPECT_THAT(error("u(1 - u)"), HasSubstr(R"(expected "*" after u)"));
  EXPECT_THAT(error("u*(1 - u"), HasSubstr("at its end: expected \")\""));
  EXPECT_THAT(error("max(u)"), HasSubstr("two values"));
  EXPECT_THAT(error(""), HasSubstr("expected a number"));
  EXPECT_THAT(error(std::string(100000, '(')), HasSubstr("nests more than"));
}

TEST(Program, AgreesWithTheTreeAtEverySite) {
  const std::vector outputs{parse("u*exp(v) + E_plus^2*exp(v)"), parse("v"), parse("sin(E_plus)")};
  Program program(outputs);
  Random random(4);
  constexpr Index sites = 301;  // not a whole number of blocks
  const Vector inputs = random.vector(2 * sites);
  for (const Vector& parameters : {Vector{2}, Vector{-3}}) {
    Vector results(3 * sites);
    program.bind(parameters);
    program.run(std::array<const double*, 2>{inputs.data(), &inputs[sites]},
                std::array{results.data(), &results[sites], &results[2 * sites]}, sites);
    for (Index k = 0; k < 3 * sites; ++k) {
      const Vector at{inputs[k % sites], inputs[sites + k % sites]};
      ASSERT_NEAR(results[k], outputs[k / sites].evaluate(parameters, at), 1e-14);
    }
  }
}

}  // namespace
}  // namespace shiftback

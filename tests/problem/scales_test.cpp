#include "support/problems.hpp"

#include <shiftback/problem/scales.hpp>

#include <fmt/format.h>
#include <gtest/gtest.h>

namespace shiftback {
namespace {

Scales scales_of(const std::string& name, const Texts& assignments = {}) {
  const Case given = case_from(shipped_text(name), assignments);
  return measure_scales(problem_of(given), given.parameters, given.guess);
}

TEST(Scales, OfALogisticFrontAreItsRangeAndItsWidth) {
  const Scales scales = scales_of("nagumo", {"u.guess=5/(1 + exp(4*(x - 5)))"});
  EXPECT_NEAR(scales.fields[0], 5, 1e-6);
  EXPECT_NEAR(scales.width, 1, 2e-3);
}

TEST(Scales, ADriftLeavesThemAsTheyAre) {
  EXPECT_NEAR(scales_of("nagumo", {"u.drift=2"}).rate, scales_of("nagumo").rate, 1e-9);
}

TEST(Scales, AFieldThatStartsAtZeroGetsTheSizeThatItIsDrivenTo) {
  const auto size_in = [](double unit) {
    return scales_of("fhn-pulse",
                     {"v.guess=0", fmt::format("u.reaction=u*(1 - u)*(u - a) - v/{}", unit),
                      fmt::format("v.reaction=eps*({}*u - gamma*v)", unit)})
               .fields[1] /
           unit;
  };
  EXPECT_GT(size_in(1), 0);
  for (const double unit : {1e-9, 1e9}) EXPECT_NEAR(size_in(unit) / size_in(1), 1, 1e-9);
}

}  // namespace
}  // namespace shiftback

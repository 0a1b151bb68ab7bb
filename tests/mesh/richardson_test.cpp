#include <shiftback/mesh/richardson.hpp>

#include <gtest/gtest.h>

#include <cmath>

namespace shiftback {
namespace {

template <class Function>
Richardson sampled(Function value) {
  constexpr std::array dx{0.3, 0.2, 0.15};
  return {dx, {value(dx[0]), value(dx[1]), value(dx[2])}};
}

TEST(Richardson, ASeriesOfTwoTermsHasItsExactLimit) {
  const Richardson found = sampled([](double dx) { return 7 + 2 * dx * dx - std::pow(dx, 4); });
  EXPECT_NEAR(found.limit(), 7, 1e-13);
  EXPECT_GT(found.error(), std::abs(found.limit_of_finest() - 7));
}

TEST(Richardson, AnyOrderIsToldAndKeepsItsErrorWithinThreeEstimates) {
  for (const double order : {1.0, 1.3, 1.5, 1.9, 2.5, 3.0, 4.0}) {
    const Richardson found = sampled([=](double dx) { return 1 - std::pow(dx, order); });
    EXPECT_NEAR(found.order(), order, 1e-4);
    EXPECT_LT(std::abs(found.limit() - 1), 3 * found.error()) << order;
  }
}

TEST(Richardson, ValuesThatSwingHaveNoOrder) {
  EXPECT_EQ((Richardson{{0.3, 0.2, 0.15}, {1, 1.1, 1.05}}).order(), 0);
}

}  // namespace
}  // namespace shiftback

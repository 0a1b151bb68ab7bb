#include <shiftback/sampling/batch_means.hpp>

#include <gtest/gtest.h>

#include <random>

namespace shiftback {
namespace {

TEST(BatchMeans, TheErrorAllowsForCorrelationAndTheMeanForgetsItsStart) {
  for (const double memory : {0.0, 0.9, 0.98}) {
    std::mt19937 generator(1);
    std::normal_distribution<double> normal;
    constexpr int runs = 100;
    double squares = 0;
    double stated = 0;
    for (int run = 0; run < runs; ++run) {
      BatchMeans means;
      double value = 50;
      for (int k = 0; k < 2000; ++k) means.add(Vector{value = memory * value + normal(generator)});
      squares += std::pow(means.mean(0), 2) / runs;
      stated += means.error(0) / runs;
    }
    EXPECT_NEAR(std::sqrt(squares) / stated, 1, 0.3) << memory;
  }
}

TEST(BatchMeans, ADriftShows) {
  std::mt19937 generator(1);
  std::normal_distribution<double> normal;
  BatchMeans means;
  for (int k = 0; k < 1000; ++k) means.add(Vector{normal(generator), normal(generator) + 2e-3 * k});
  EXPECT_LT(means.drift(0), 3);
  EXPECT_GT(means.drift(1), 8);
}

}  // namespace
}  // namespace shiftback

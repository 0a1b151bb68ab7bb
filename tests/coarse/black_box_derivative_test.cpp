#include "support/random.hpp"

#include <shiftback/coarse/assembly.hpp>
#include <shiftback/coarse/function_stepper.hpp>

#include <gtest/gtest.h>

#include <numbers>

namespace shiftback {
namespace {

constexpr Grid probed_grid{128, 0.25};

/// A linear step that mixes each site with those at a distance, and is clipped to [0, 1].
std::shared_ptr<CoarseStepper> clipped_mixer(Index distance) {
  return coarse_stepper(
      {probed_grid, {{"u"}}, {}, 1}, [=](const Parameters&, ConstSpan u, Span after) {
        for (Index i = 0; i < probed_grid.sites; ++i) {
          after[i] = std::clamp(0.5 * u[i] + 0.3 * u[probed_grid.mirrored(i - distance)] +
                                    0.2 * u[probed_grid.mirrored(i + distance)],
                                0.0, 1.0);
        }
      });
}

TEST(BlackBoxDerivative, IsThatOfTheSideOnWhichTheWaveLivesAndFindsItsReach) {
  const auto stepper = clipped_mixer(5);
  const Vector state =
      stepper->layout().sample({[](double x) { return std::clamp(2 - x / 10, 0.0, 1.0); }});
  stepper->calibrate({}, state);
  Vector image(state.size());
  stepper->advance({}, state, image);
  const AssembledStep step = assembled_step(*stepper, {}, state, image, 2, false);
  ASSERT_GE(step.reach, 5);
  EXPECT_LT(step.mismatch, 1e-8);
  const Vector direction = Random(1).vector(probed_grid.sites);
  Vector product(state.size());
  stepper->linearize_by_differences({}, state, image, CoarseStepper::Differences::forward)(
      direction, product);
  for (Index i = 5; i < probed_grid.sites - 5; ++i) {
    EXPECT_NEAR(step.matrix(i, i - 5), 0.3, 1e-9);
    EXPECT_NEAR(product[i], 0.5 * direction[i] + 0.3 * direction[i - 5] + 0.2 * direction[i + 5],
                1e-7);
  }
}

TEST(BlackBoxDerivative, TheRingingOfASpectralStepIsFadedOut) {
  constexpr double time = 0.01;
  const auto stepper = coarse_stepper(
      {probed_grid, {{"u"}}, {}, time}, [](const Parameters&, ConstSpan u, Span after) {
        std::ranges::fill(after, 0.0);
        for (Index m = 0; m < probed_grid.sites; ++m) {
          const double k = std::numbers::pi * m / probed_grid.length();
          Vector mode(u.size());
          for (Index i = 0; i < probed_grid.sites; ++i) mode[i] = std::cos(k * probed_grid.x(i));
          add_scaled(after, std::exp(-k * k * time) * dot(mode, u) / dot(mode, mode), mode);
        }
      });
  const Dispersion heat = stepper->dispersion({}, Vector{0});
  EXPECT_TRUE(heat.rings);
  for (const Complex nu : {Complex(1, 0), Complex(-0.5, 2)})
    EXPECT_LT(std::abs(heat.rates(nu).front() - nu * nu), 1e-5);
}

TEST(BlackBoxDerivative, WhatIsCutOffAKernelIsEstimated) {
  const auto kernel = [](Index k) { return std::exp(-0.2 * std::abs(k)); };
  const LinearMap step = [&](ConstSpan in, Span out) {
    const Index centre = std::ranges::max_element(in) - in.begin();
    for (Index i = 0; i < probed_grid.sites; ++i) out[i] = kernel(i - centre);
  };
  const Dispersion cut = impulse_response(step, {0}, probed_grid, 1, 1e-15);
  double whole = 0;
  for (Index k = -1000; k <= 1000; ++k) whole += kernel(k) * std::exp(0.15 * k);
  const double nu = 0.15 / probed_grid.dx;
  EXPECT_NEAR(cut.missing_share(nu), whole / std::exp(cut.rates(nu).front().real()) - 1, 1e-4);
  EXPECT_GT(cut.missing_share(2 * nu), 1);
}

}  // namespace
}  // namespace shiftback

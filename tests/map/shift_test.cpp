#include "support/random.hpp"

#include <shiftback/map/shift.hpp>

#include <gtest/gtest.h>

namespace shiftback {
namespace {

TEST(Shift, MovesPolynomialsOfDegreeSixExactlyAndAmplifiesNoMode) {
  for (int k = -300; k <= 300; ++k) {
    const double sites = k / 100.0;
    const Stencil stencil = shift_stencil(ShiftMethod::high_order, sites);
    double value = 0;
    for (Index j = stencil.first; j <= stencil.last(); ++j) {
      value += stencil.weights[j - stencil.first] * std::pow(j + 0.3, 6);
    }
    EXPECT_NEAR(value, std::pow(sites + 0.3, 6), 1e-9);
    for (const double wave_number : {0.5, 1.5, 2.5, 3.14159}) {
      Complex gain = 0;
      for (Index j = 0; j < std::ssize(stencil.weights); ++j) {
        gain += stencil.weights[j] * std::polar(1.0, wave_number * j);
      }
      EXPECT_LE(std::abs(gain), 1 + 1e-14);
    }
  }
}

TEST(Shift, HasNoJumpWhereTheWholePartChanges) {
  for (const double sites : {0.4, 0.5, 0.6, 1.0, -0.5}) {
    const Stencil jump = combine(1, shift_stencil(ShiftMethod::high_order, sites + 1e-9), -1,
                                 shift_stencil(ShiftMethod::high_order, sites - 1e-9));
    EXPECT_LT(max_norm(jump.weights), 1e-8);
  }
}

TEST(Shift, HasNoKinkAtAWholeSiteAndDampsTheZigzagOnEitherSide) {
  for (const double sites : {-1.0, 0.0, 2.0}) {
    const Stencil kink =
        combine(1, shift_stencil_derivative(ShiftMethod::high_order, sites + 2e-6), -1,
                shift_stencil_derivative(ShiftMethod::high_order, sites - 2e-6));
    EXPECT_LT(max_norm(kink.weights), 0.01);
    for (const double offset : {-0.01, 0.01}) {
      double gain = 0;
      for (const double weight : shift_stencil(ShiftMethod::high_order, sites + offset).weights)
        gain = weight - gain;
      EXPECT_LT(std::abs(gain), 1 - std::abs(offset) / 2);
    }
  }
}

TEST(Shift, ItsMatrixIsItsLinearPart) {
  Random random(8);
  const Layout layout{{30, 0.1}, {{"u"}, {"v", false}, {"w"}}};
  for (int trial = 0; trial < 30; ++trial) {
    const double sites = random.real(-6, 6);
    const Stencil stencil = shift_stencil(ShiftMethod::high_order, sites);
    const auto domain =
        Domain::open({{}, {.right = Ghost::fixed(2)}, {.left = Ghost::odd_about(3)}});
    const Vector state = random.vector(layout.size());
    Vector direct(layout.size());
    stencil.apply(layout, domain.of_perturbations(), layout.window(), state, direct);
    Vector in(layout.size());
    Vector out(layout.size());
    layout.interleave(state, in);
    stencil.matrix(layout, domain).multiply(in, out);
    layout.deinterleave(out, in);
    EXPECT_LT(max_norm(difference(in, direct)), 1e-14);

    const Vector ahead = layout.uniform(Vector{1, 2, 3});
    stencil.apply(layout, domain, layout.window(), ahead, direct);
    EXPECT_LT(max_norm(difference(ahead, direct)), 1e-14);
  }
}

}  // namespace
}  // namespace shiftback

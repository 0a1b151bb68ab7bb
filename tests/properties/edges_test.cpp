// The edge of a far field's spectrum is the one that a dense scan of wave numbers finds.

#include "properties/seeds.hpp"
#include "support/problems.hpp"

#include <shiftback/stability/far_field.hpp>

#include <fmt/format.h>

#include <numbers>

namespace shiftback {
namespace {

/// Linear reactions of two or three fields. Many are an activator and an inhibitor near their
/// Turing onset, whose band hides below a slow third field.
Case random_far_field(Random& random) {
  const int count = random.whole(2, 3);
  const bool is_near_onset = random.whole(0, 2) > 0;
  DenseMatrix<double> rates(count);
  for (double& rate : rates.entries())
    rate = is_near_onset ? random.real(-0.01, 0.01) : random.real(-5, 5);
  Vector diffusions = random.vector(count, 0.03, 0.3);
  if (is_near_onset) {
    const double pace = random.real(1, 20);
    const double ratio = random.real(5, 12);
    diffusions[0] = 0.3 / ratio;
    diffusions[1] = 0.3;
    rates(0, 0) = pace;
    rates(0, 1) = -pace;
    rates(1, 0) = pace * (2 + std::pow(ratio - 2, 2) / (4 * ratio)) * random.real(0.99, 1.002);
    rates(1, 1) = -2 * pace;
  }
  std::string text = "[lattice]\nlength = 20\ndx = 0.025\ndt = 0.001\n";
  for (int f = 0; f < count; ++f) {
    text +=
        fmt::format("[[field]]\nname = 'u{}'\nahead = 0\nguess = 'sech(x - 10)'\nreaction = '0", f);
    for (int other = 0; other < count; ++other)
      text += fmt::format(" + {}*u{}", rates(f, other), other);
    text += "'\n";
    if (f == 2 && random.whole(0, 2) == 0) continue;
    text += fmt::format("diffusion = {:e}\ndrift = {:e}\n", diffusions[f],
                        is_near_onset && f < 2 ? 0 : random.real(-2, 2));
  }
  return case_from(text);
}

class Edges : public testing::TestWithParam<unsigned> {};

TEST_P(Edges, AreThoseOfADenseScan) {
  Random random(GetParam());
  const Case given = random_far_field(random);
  const WaveProblem problem = problem_of(given);
  problem.calibrate(given.parameters, given.guess);
  const Vector state = problem.ahead(given.parameters);
  const double speed = random.real(-1, 1);
  const Dispersion dispersion = problem.dispersion(given.parameters, state);
  for (const double weight : {0.0, random.real(-1, 1)}) {
    constexpr int count = 3000;
    double scanned = -HUGE_VAL;
    for (int k = 0; k <= count; ++k) {
      const double wave_number = std::numbers::pi / dispersion.dx * k * k / (count * count);
      scanned = std::max(scanned,
                         dispersion.rates({-weight, wave_number}).front().real() - speed * weight);
    }
    const double edge = FarField(problem, given.parameters, state, speed).edge(weight);
    EXPECT_GT(edge, scanned - 1e-5) << weight;
    EXPECT_LT(edge, scanned + 1e-4) << weight;
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, Edges, seeds(16));

}  // namespace
}  // namespace shiftback

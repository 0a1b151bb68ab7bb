#include "support/workspace.hpp"

#include <fmt/format.h>

namespace shiftback {
namespace {

class Fisher : public Workspace {
 protected:
  /// The largest distance to the wave of Ablowitz and Zeppetella with the same half-height point.
  double error_against_exact_wave(const std::string& settings) {
    const Json wave = report("solve fisher --set 'speed=5*sqrt(0.1/6)' " + settings);
    const Table profile = table(Path(wave["directory"]) / "points/1.csv");
    const Vector x = profile.numbers("x");
    const Vector u = profile.numbers("u");
    const double width = std::sqrt(0.6);
    const auto half = std::ranges::find_if(u, [](double value) { return value < 0.5; }) - u.begin();
    const double centre = x[half] - width * std::log(1 / std::sqrt(u[half]) - 1);
    double error = 0;
    for (std::size_t i = 0; i < x.size(); ++i) {
      error = std::max(error, std::abs(u[i] - std::pow(1 + std::exp((x[i] - centre) / width), -2)));
    }
    return error;
  }
};

TEST_F(Fisher, TravelsAtTheCriticalSpeedOfItsLattice) {
  const Json wave = report("solve fisher");
  EXPECT_NEAR(wave["speed"], 0.63251272, 1e-7);
  EXPECT_EQ(wave["critical_speed"], wave["speed"]);
  EXPECT_LE(wave["residual"], 1e-8);
  EXPECT_EQ(warnings_of(wave), "");
}

TEST_F(Fisher, ConvergesToTheExactWaveAtSecondOrder) {
  EXPECT_LT(error_against_exact_wave(""), 1e-4);
  // On a longer domain, so that the wall behind adds nothing to the error.
  const double coarse = error_against_exact_wave("--set lattice.length=20");
  const double fine = error_against_exact_wave(
      "--set lattice.length=20 --set lattice.dx=0.0125 --set lattice.dt=0.00025");
  EXPECT_NEAR(coarse / fine, 4, 0.2);
}

TEST_F(Fisher, TheProfileChangesWithTheSpeedAtEveryLength) {
  for (const int length : {10, 100}) {
    SCOPED_TRACE(length);
    const auto branch = [&](const std::string& options) {
      const Json run = report(
          fmt::format("continue fisher --vary speed {} --set lattice.length={}", options, length));
      return table(Path(run["directory"]) / "branch.csv");
    };
    const Table up = branch("--to 1.5 --at 1");
    const Vector speeds = up.numbers("speed");
    const Vector slopes = up.numbers("u_slope");
    EXPECT_EQ(speeds.back(), 1.5);
    EXPECT_NEAR(slopes.front(), 0.390, 1e-3);
    EXPECT_NEAR(slopes.at(std::ranges::find(speeds, 1.0) - speeds.begin()), 0.249, 1e-3);
    EXPECT_NEAR(slopes.back(), 0.167, 1e-3);
    // The far tail of the long domain is only as accurate as the solver's tolerance.
    EXPECT_GT(std::ranges::min(up.numbers("u_min")), length == 10 ? 0 : -1e-12);

    const Table down = branch("--to 0.4");
    EXPECT_EQ(down.numbers("speed").back(), 0.4);
    EXPECT_LT(down.numbers("u_min").back(), -0.02);
  }
}

TEST_F(Fisher, TheTailOscillatesBelowTheCriticalSpeedWithTheLinearWavelength) {
  report("solve fisher --set speed=0.4 --set lattice.length=20 -o slow");
  const Vector u = table("slow/points/1.csv").numbers("u");
  Vector zeros;
  for (std::size_t i = 1; i < u.size(); ++i) {
    if (u[i - 1] * u[i] < 0) zeros.push_back(0.025 * i);
  }
  ASSERT_GE(zeros.size(), 4);
  EXPECT_NEAR(zeros[3] - zeros[2], M_PI * 0.2 / std::sqrt(0.4 - 0.16), 0.03);
}

TEST_F(Fisher, CrossingTheCriticalSpeedIsMarked) {
  const auto in_speed =
      points_of_type(report("continue fisher --set speed=1 --vary speed --to 0.5"), "CS");
  ASSERT_EQ(in_speed.size(), 1);
  EXPECT_NEAR(in_speed[0]["speed"], 0.63251272, 1e-7);
  const auto in_diffusion =
      points_of_type(report("continue fisher --set speed=0.8 --vary D --to 0.2"), "CS");
  ASSERT_EQ(in_diffusion.size(), 1);
  EXPECT_NEAR(in_diffusion[0]["parameters"]["D"], 0.16, 3e-4);
}

}  // namespace
}  // namespace shiftback

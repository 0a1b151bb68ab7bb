#include "support/problems.hpp"

#include <shiftback/far/free_tail.hpp>
#include <shiftback/far/orientation.hpp>
#include <shiftback/far/uniform_state.hpp>
#include <shiftback/file/files.hpp>
#include <shiftback/wave/solve.hpp>

#include <gmock/gmock.h>

namespace shiftback {
namespace {

/// The guess of a case in tests/cases, as a wave of this speed.
struct Guessed {
  Guessed(const std::string& name, double speed, const Texts& assignments = {})
      : given(case_from(read_file(Path(SHIFTBACK_SOURCE_DIR) / "tests/cases" / name), assignments)),
        problem(problem_of(given)),
        wave{.state = given.guess, .parameters = given.parameters, .speed = speed} {
    problem.calibrate(given.parameters, given.guess);
  }

  Orientation orientation() const { return orientation_of(problem, wave); }

  Case given;
  WaveProblem problem;
  Wave wave;
};

TEST(Orientation, FollowsTheMediumAndNotTheSignOfTheSpeed) {
  EXPECT_EQ(Guessed("nagumo-drift.toml", 1.35).orientation(), Orientation{Side::right});
  EXPECT_EQ(Guessed("nagumo-drift.toml", 0.65, {"u.guess=1/(1 + exp(x - 25))"}).orientation(),
            Orientation{Side::left});
  EXPECT_EQ(Guessed("nagumo-drift.toml", -0.65, {"v=-1"}).orientation(), Orientation{Side::right});
}

TEST(Orientation, AnUnstableStateLeadsWhateverTheSpeed) {
  for (const double speed : {-9, 0, 9}) {
    EXPECT_EQ(Guessed("fisher-drift.toml", speed).orientation(), Orientation{Side::right});
    EXPECT_EQ(Guessed("fisher-left.toml", speed).orientation(), Orientation{Side::left});
  }
}

TEST(Orientation, AShockTakesItsStatesFromBothEnds) {
  EXPECT_TRUE(Guessed("shock.toml", 0.5).orientation().holds_both_ends);
}

TEST(UniformState, IsPolishedNearbyAndNotSoughtFarAway) {
  const Guessed front("nagumo-drift.toml", 1);
  const auto near = [&](double value) {
    return steady_state_near(front.problem, front.wave.parameters, {value}, PartialState(1), 0.2);
  };
  EXPECT_NEAR(near(0.95).value().front(), 1, 1e-12);
  EXPECT_NEAR(near(0.3).value().front(), 0.25, 1e-12);
  EXPECT_FALSE(near(1.5));
}

TEST(FreeTail, ItsLimitIsThatOfALongerDomain) {
  const auto wake = [](const std::string& length) {
    const Case given = case_from(shipped_text("streamer"), {"speed=3", "lattice.length=" + length});
    const Wave wave = solve(problem_of(given), given.guess);
    return std::pair{wave.state.front(), wave.wake.value().front()};
  };
  const auto [end, limit] = wake("130");
  const double far = wake("600").first;
  EXPECT_LT(std::abs(limit - far), std::abs(end - far) / 10);
}

}  // namespace
}  // namespace shiftback

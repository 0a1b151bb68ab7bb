#include "support/workspace.hpp"

namespace shiftback {
namespace {

/// u_t = u_xx + u (1 - u) (u - a) + h has three uniform states that move with h, and its speed is
/// (low + high - 2 middle) / sqrt(2).
class RestStates : public Workspace {
 protected:
  RestStates() {
    write("front.toml",
          "[parameters]\nh = 0.01\n[lattice]\nlength = 60\ndx = 0.2\ndt = 0.01\n[[field]]\nname = "
          "'u'\ndiffusion = 1\n"
          "reaction = 'u*(1 - u)*(u - 0.4) + h'\nahead = 0\nguess = '1/(1 + exp(0.7*(x - 30)))'\n");
  }

  /// By Viete's formula, from the lowest.
  static std::array<double, 3> states_at(double h) {
    const double centre = 1.4 / 3;
    const double radius = std::sqrt(centre * centre - 0.4 / 3);
    const double angle =
        std::acos((centre * (1 - centre) * (centre - 0.4) + h) / (2 * std::pow(radius, 3))) / 3;
    return {centre + 2 * radius * std::cos(angle + 2 * M_PI / 3),
            centre + 2 * radius * std::cos(angle - 2 * M_PI / 3),
            centre + 2 * radius * std::cos(angle)};
  }

  static void expect_front(const Json& run) {
    const auto [low, middle, high] = states_at(run["parameters"]["h"]);
    EXPECT_NEAR(run["fields"]["u"]["ahead"], low, 1e-6);
    expect_relative(run["speed"], (low + high - 2 * middle) / std::sqrt(2), 3e-3);
  }
};

TEST_F(RestStates, ARoughOneIsPolishedAndStored) {
  expect_front(report("solve front.toml -o run"));
  EXPECT_NEAR(Json::parse(shell("shiftback check front.toml --json").out)["fields"]["u"]["ahead"],
              states_at(0.01)[0], 1e-14);
  EXPECT_THAT(read("run/case.toml"), testing::HasSubstr("ahead = 0.0276"));
  expect_error("solve front.toml --set u.ahead=0.17", 2, {"not steady"});
}

TEST_F(RestStates, ItIsFollowedAlongABranchAndBeyondARestart) {
  expect_front(report("continue front.toml --vary h --to -0.05 -o down"));
  expect_front(report("solve down:last"));
  expect_front(report("continue down --resume --to -0.055"));
  expect_front(report("continue down:last --vary h --to 0.02"));
  expect_error("continue front.toml --vary h --to 0.1", 2, {"ends, as at a fold"});
}

/// Its guess also hits the 0 / 0 of a rate, and first leads to a pulse that runs into the left end.
TEST_F(RestStates, TheSquidAxonStartsFromTheValuesOfTextbooks) {
  const Json pulse = report("solve " SHIFTBACK_SOURCE_DIR "/tests/cases/hodgkin-huxley.toml");
  expect_relative(pulse["speed"], 1.873189, 2e-3);
}

TEST_F(RestStates, ALineOfThemKeepsTheGivenValues) {
  const Json far =
      Json::parse(shell("shiftback check streamer --set rho.ahead=1e-3 --json").out)["fields"];
  EXPECT_EQ(far["rho"]["ahead"], 0);
  EXPECT_NEAR(far["E"]["ahead"], -1, 1e-12);
}

}  // namespace
}  // namespace shiftback

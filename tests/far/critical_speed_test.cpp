#include "support/problems.hpp"

#include <shiftback/far/critical_speed.hpp>

#include <gmock/gmock.h>

namespace shiftback {
namespace {

std::optional<Spreading> spreading_of(const std::string& text, const Texts& assignments = {}) {
  const Case given = case_from(text, assignments);
  const WaveProblem problem = problem_of(given);
  return linear_spreading(problem.dispersion(given.parameters, problem.ahead(given.parameters)),
                          problem.layout(), Side::right);
}

TEST(CriticalSpeed, IsThatOfTheLatticeForThePapersModels) {
  EXPECT_NEAR(spreading_of(shipped_text("fisher"))->speed, 0.63251272, 1e-8);
  EXPECT_NEAR(spreading_of(shipped_text("streamer"))->speed, 2.21316446, 1e-8);
  EXPECT_FALSE(spreading_of(shipped_text("nagumo")));
}

TEST(CriticalSpeed, FollowsDriftGrowthAndDiffusion) {
  Random random(9);
  for (int trial = 0; trial < 20; ++trial) {
    const double diffusion = random.real(0.05, 0.5);
    const double drift = random.real(-0.5, 0.5);
    const double growth = random.real(0.01, 1);
    const auto spreading =
        spreading_of(shipped_text("fisher"),
                     {"D=" + std::to_string(diffusion), "u.drift=" + std::to_string(drift),
                      "u.reaction=u*(1 - u)*" + std::to_string(growth)});
    EXPECT_NEAR(spreading->speed, drift + 2 * std::sqrt(diffusion * growth), 4e-3);
    EXPECT_NEAR(spreading->decay / std::sqrt(growth / diffusion), 1, 0.02);
    EXPECT_NEAR(spreading->diffusion / diffusion, 1, 0.02);
  }
}

TEST(CriticalSpeed, IgnoresAStableFieldThatDiffusesFaster) {
  const std::string resident =
      "[[field]]\nname = 'v'\ndiffusion = 0.9\nreaction = 'v*(1 - v - 2*u)'\nahead = 1\nguess = "
      "1\n";
  const auto spreading = spreading_of(resident +
                                      "[[field]]\nname = 'u'\ndiffusion = 0.1\n"
                                      "reaction = 'u*(2 - u - v)'\nahead = 0\nguess = 0\n"
                                      "[lattice]\nlength = 10\ndx = 0.025\ndt = 0.001\n"
                                      "[wave]\nspeed = 'critical'");
  EXPECT_NEAR(spreading->speed, 0.63251272, 1e-8);
  EXPECT_EQ(spreading->field, 1);
}

TEST(CriticalSpeed, RefusesAnOscillatingInstability) {
  EXPECT_THAT(message_of<ComputationError>([] {
                spreading_of(shipped_text("fhn-pulse"), {"a=-0.1", "eps=0.5", "gamma=0"});
              }),
              testing::HasSubstr("oscillate"));
}

}  // namespace
}  // namespace shiftback

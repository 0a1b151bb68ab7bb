#include "support/cases.hpp"

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <set>

namespace shiftback {
namespace {

TEST(Kernels, EveryInstructionSetGivesTheSameStepAndProduct) {
  const Case given = case_from(shipped_text("streamer"), {"lattice.length=130.3"});
  const auto outcome = [&] {
    Vector both(2 * given.guess.size());
    const auto stepper = stepper_of(given);
    stepper->linearize(given.parameters, given.guess, Span(both).first(given.guess.size()))(
        given.guess, Span(both).last(given.guess.size()));
    return both;
  };
  const Vector expected = outcome();
  std::set<std::string> tried;
  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    tried.insert(kernels::instruction_set());
    EXPECT_LT(max_norm(difference(outcome(), expected)), 1e-13) << kernels::instruction_set();
  }
  hwy::SetSupportedTargetsForTest(0);
  EXPECT_EQ(tried.size(), hwy::SupportedAndGeneratedTargets().size());
}

}  // namespace
}  // namespace shiftback

#include "normal_form.hpp"
#include "seeds.hpp"
#include "support/problems.hpp"

#include <shiftback/branch/follow.hpp>
#include <shiftback/wave/solve.hpp>

#include <fmt/format.h>

namespace shiftback {
namespace {

class SpecialPoints : public testing::TestWithParam<unsigned> {};

TEST_P(SpecialPoints, OfANormalFormAreEachFoundOnceWithTheirType) {
  const NormalForm form = random_normal_form(GetParam());
  SCOPED_TRACE(fmt::format("{}: --vary p --to {} --step {}{}\n{}", form.family, form.options.to,
                           form.options.step, form.options.stability ? " --stability" : "",
                           form.case_text));
  const Case given = case_from(form.case_text);
  const WaveProblem problem = problem_of(given);
  std::vector<BranchPoint> points = follow(problem, solve(problem, given.guess), form.options);

  EXPECT_EQ(points.back().wave.parameters["p"], form.last_parameter);
  EXPECT_NEAR(points.back().wave.state.front() / form.field_unit, form.last_value / form.field_unit,
              1e-5);
  EXPECT_EQ(points.front().type != PointType::end, form.starts_on_first);
  std::erase_if(points, [](const BranchPoint& point) { return !is_bifurcation(point.type); });
  const auto codes = [](const auto& list) {
    std::string text;
    for (const auto& point : list) text += fmt::format("{} ", code_of(point.type));
    return text;
  };
  ASSERT_EQ(codes(points), codes(form.expected));
  for (std::size_t k = 0; k < points.size(); ++k) {
    EXPECT_NEAR(points[k].wave.parameters["p"] / form.parameter_unit,
                form.expected[k].parameter / form.parameter_unit, 1e-5);
    const auto& stability = points[k].stability;
    if (!stability) continue;
    const auto others = std::ranges::count_if(stability->point_rates(), [&](Complex rate) {
      return rate.real() > 5e-4 * form.rate_unit;
    });
    EXPECT_EQ(stability->verdict, others > 0 ? Verdict::unstable : Verdict::marginal);
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, SpecialPoints, seeds(40));

}  // namespace
}  // namespace shiftback

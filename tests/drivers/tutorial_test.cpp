#include "support/workspace.hpp"

namespace shiftback {
namespace {

/// The fenced blocks of one language in a page of the manual, joined.
std::string blocks_of(const Path& page, const std::string& language) {
  const std::string text = read_file(Path(SHIFTBACK_SOURCE_DIR) / page);
  const std::string fence = "```" + language + "\n";
  std::string joined;
  for (auto begin = text.find(fence); begin != std::string::npos; begin = text.find(fence, begin)) {
    begin += fence.size();
    joined += text.substr(begin, text.find("```", begin) - begin);
  }
  return joined;
}

using Manual = Workspace;

TEST_F(Manual, TheTutorialRunsAndFindsWhatItSays) {
  write("nerve.toml", blocks_of("docs/tutorial.md", "toml"));
  const Outcome outcome = shell("set -e\n" + blocks_of("docs/tutorial.md", "sh"));
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_EQ(outcome.err, "");
  const auto stored = [&](const Path& run) { return Json::parse(read(run / "run.json")); };
  EXPECT_NEAR(stored("pulse")["speed"], 0.5185, 5e-5);
  EXPECT_NEAR(stored("direct")["speed"], 0.5185, 5e-5);
  EXPECT_EQ(stored("report")["stability"]["verdict"], "stable");
  EXPECT_NEAR(points_of_type(stored("branch"), "LP").at(0)["parameters"]["eps"], 0.0103, 5e-5);
  EXPECT_EQ(stored("branch")["stability"]["unstable_count"], 1);
  EXPECT_THAT(read("folds/branch.svg"),
              testing::AllOf(testing::HasSubstr(">up<"), testing::HasSubstr(">down<")));
}

TEST_F(Manual, TheCaseInTheReadmeSolves) {
  write("front.toml", blocks_of("README.md", "toml"));
  EXPECT_NEAR(report("solve front.toml")["speed"], 0.1118, 1e-4);
}

}  // namespace
}  // namespace shiftback

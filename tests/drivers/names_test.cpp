// Any title, and any name of a parameter or a field, passes through every writer.

#include "support/workspace.hpp"

#include <shiftback/text/text.hpp>

#include <fmt/format.h>

#include <set>
#include <sstream>

namespace shiftback {
namespace {

class Names : public Workspace {
 protected:
  /// A front that drives a second field, followed in its first parameter; its figures and its page
  /// are drawn.
  Json run(const std::string& title, const std::array<std::string, 4>& names,
           const std::string& directory = "run") const {
    write("case.toml", fmt::format("name = {0}\n[parameters]\n'{1}' = 0.25\n'{2}' = 1\n"
                                   "[[field]]\nname = '{3}'\ndiffusion = 1\nreaction = '{3}*(1 - "
                                   "{3})*({3} - {1})'\nahead = 0\nguess = '1/(1 + exp(x - 20))'\n"
                                   "[[field]]\nname = '{4}'\ndiffusion = 1\nreaction = '{2}*({3} - "
                                   "{4})'\nahead = 0\nguess = '1/(1 + exp(x - 20))'\n"
                                   "[lattice]\nlength = 40\ndx = 0.4\ndt = 0.05\n",
                                   Json(title).dump(), names[0], names[1], names[2], names[3]));
    const Outcome outcome =
        shell(fmt::format("shiftback continue case.toml --vary {} --to 0.3 --step 0.5 --stability "
                          "--count 2 --json --force -o {}",
                          names[0], directory));
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    Json json = Json::parse(outcome.out);
    EXPECT_EQ(warnings_of(json), "");
    return json;
  }
};

TEST_F(Names, AnyTitleReachesItsFigures) {
  for (const std::string title : {"u'' = f(u)", "'t Hooft", "'", R"(a "b" \c `false` @d #e)",
                                  "x_1^{2} %s; $y", "Шлёгль 波"}) {
    SCOPED_TRACE(title);
    EXPECT_EQ(run(title, {"a", "k", "u", "v"})["name"], title);
    EXPECT_THAT(read("run/branch.svg"), testing::HasSubstr(">" + title + "<"));
    EXPECT_EQ(report("solve run:last")["name"], title);
    EXPECT_EQ(shell("shiftback export run --format auto").status, 0);
  }
  run("</script><b>&", {"a", "k", "u", "v"}, R"("it's '' here")");
  EXPECT_EQ(read("it's '' here/report.html").find("</script><b>"), std::string::npos);
  EXPECT_EQ(shell(R"(shiftback plot "it's '' here" run -o both && test -s both/branch.svg)").status,
            0);
}

TEST_F(Names, AnyNameGetsAColumnOfItsOwnThatAutoReads) {
  const std::vector<std::array<std::string, 4>> sets{
      {"α", "κ_1", "ρ", "θ"},
      {"a_very_long_name_1", "a_very_long_name_2", "concentration_of_a", "concentration_of_b"},
      {"u_max", "verdict", "u", "regime"},
      {"alpha", "branch", "α", "u_re"}};
  for (const auto& names : sets) {
    SCOPED_TRACE(names[0]);
    const Json json = run("names", names);
    EXPECT_EQ(report("solve run:last")["parameters"], json["parameters"]);
    ASSERT_EQ(shell("shiftback export run --format auto -o b.names --force").status, 0);
    const std::string text = read("b.names");
    EXPECT_TRUE(std::ranges::all_of(text, [](unsigned char c) { return c < 128; }));
    const auto lines = split(text, '\n');
    std::istringstream header{std::string(lines.at(1))};
    EXPECT_EQ(std::set(std::istream_iterator<std::string>(header), {}).size(), 4 + 9);
    // The largest value of the first field, and a negative number for a stable point.
    const Outcome read_back = shell("/usr/bin/python3 " SHIFTBACK_SOURCE_DIR
                                    "/tests/support/read_auto.py b.names | tail -n 1");
    ASSERT_EQ(read_back.status, 0) << read_back.err;
    const Json last = Json::parse(read_back.out);
    EXPECT_NEAR(last["values"][0], 0.3, 1e-10);
    EXPECT_NEAR(last["values"][3], 1, 1e-4);
    EXPECT_LT(last["point"], 0);
  }
}

}  // namespace
}  // namespace shiftback

#include "support/cases.hpp"
#include "support/workspace.hpp"

namespace shiftback {
namespace {

using testing::HasSubstr;
using Sharing = Workspace;

const std::string python = "/usr/bin/python3 " SHIFTBACK_SOURCE_DIR "/tests/support/";

TEST_F(Sharing, ThePageShowsAClickedPointAndAHostileNameStaysText) {
  const std::string name = R"(</script><b>`touch made` 'a' "b" @x & \ $(touch made))";
  write("name", name);
  const Outcome run = shell(
      R"sh(shiftback continue fhn-pulse --set "name=$(cat name)" --vary eps --to 0.02 --step 0.2 --stability &&
                            mv runs/* '<touch made' && shiftback plot '<touch made' -o . && shiftback export '<touch made' --format auto)sh");
  ASSERT_EQ(run.status, 0) << run.err;
  EXPECT_EQ(run.err, "");
  EXPECT_EQ(shell("find . -name 'made*'").out, "");
  EXPECT_EQ(Json::parse(read("<touch made/run.json"))["name"], name);
  EXPECT_EQ(shell("/usr/bin/python3 -c \"import sys, xml.etree.ElementTree as t; "
                  "sys.exit(open('name').read() not in "
                  "''.join(t.parse('branch.svg').getroot().itertext()))\"")
                .status,
            0);
  const Outcome page = shell(python + "check_page.py report.html \"$(cat name)\"");
  EXPECT_EQ(page.status, 0) << page.err;
}

TEST_F(Sharing, AutoAndPandasLoadARun) {
  const Json run =
      report("continue fhn-pulse --vary eps --to 0.02 --step 0.2 --at 0.008 --stability -o run");
  ASSERT_EQ(shell("shiftback export run --format auto").out, "run/b.fhn-pulse\n");
  const Outcome outcome = shell(python + "read_exports.py run");
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  // AUTO lists where each stretch ends, with a minus sign if it is stable.
  EXPECT_THAT(outcome.out,
              testing::EndsWith("stretches -" + points_of_type(run, "LP").at(0)["label"].dump() +
                                " " + run["points"].dump() + "\n"));
  EXPECT_THAT(outcome.out, testing::Not(HasSubstr("understand")));
}

TEST_F(Sharing, NoResultDependsOnTheLocale) {
  // A locale with a decimal comma, built here since a machine need not have one.
  ASSERT_EQ(shell("localedef -i de_DE -f UTF-8 ./de_DE.UTF-8 && LOCPATH=$PWD LC_ALL=de_DE.UTF-8 "
                  "/usr/bin/printf %.1f 1")
                .out,
            "1,0");
  const std::string command = "shiftback continue nagumo --vary a --to 0.3 --step 0.3 -o ";
  ASSERT_EQ(
      shell(command + "plain && LOCPATH=$PWD LC_ALL=de_DE.UTF-8 " + command + "german").status, 0);
  for (const char* file : {"branch.csv", "case.toml", "branch.svg"})
    EXPECT_EQ(read(Path("german") / file), read(Path("plain") / file));
}

TEST_F(Sharing, AStoredPointMovesToAnotherLatticeAndDomain) {
  report("solve fisher --set speed=1.5 -o cramped");
  const Json roomy = report(
      "solve cramped:1 --set lattice.length=40 --set lattice.dx=0.05 --set lattice.dt=0.004 -o "
      "roomy");
  EXPECT_EQ(warnings_of(roomy), "");
  EXPECT_NEAR(roomy["fields"]["u"]["slope"], 0.167, 1e-3);
  EXPECT_EQ(report("solve roomy/case.toml")["fields"], roomy["fields"]);
  report("solve fhn-pulse -o pulse");
  expect_relative(
      report("solve pulse:1 --set lattice.length=200 --set lattice.dx=0.2 --set lattice.dt=0.01")
          ["speed"],
      0.5292658, 1e-4);
}

TEST_F(Sharing, RefiningFindsTheErrorFromEachCause) {
  const double exact = std::sqrt(0.2) / 4;
  const Json run = report(
      "solve nagumo --refine --set lattice.length=5 --set lattice.dx=0.1 --set lattice.dt=0.016");
  const Json& found = run["refinement"];
  EXPECT_NEAR(found["extrapolated_speed"], exact, 2e-7);
  EXPECT_NEAR(found["order"], 2, 0.1);
  const double on_long_domain = report(
      "solve nagumo --set lattice.length=20 --set lattice.dx=0.1 --set lattice.dt=0.016")["speed"];
  expect_relative(found["lattice_error"], on_long_domain - exact, 0.01);
  expect_relative(found["domain_error"], run["speed"].get<double>() - on_long_domain, 0.01);
}

TEST_F(Sharing, InitCheckAndCasesGetAUserStarted) {
  EXPECT_EQ(shell("shiftback init front").out, "front.toml\n");
  expect_error("init front", 2, {"--force"});
  EXPECT_EQ(warnings_of(report("solve front.toml")), "");

  ASSERT_EQ(shell("shiftback init spark --from streamer").status, 0);
  const Json implied = Json::parse(shell("shiftback check spark.toml --json").out);
  EXPECT_EQ(implied["name"], "spark");
  EXPECT_EQ(implied["sites"], 1300);
  EXPECT_NEAR(implied["fields"]["rho"]["omega"], 2 / 1.3, 1e-12);
  EXPECT_NEAR(implied["critical_speed"], 2.21316446, 1e-8);

  const Json listed = Json::parse(shell("shiftback cases --json").out)["cases"];
  ASSERT_GE(listed.size(), 9);
  for (const Json& entry : listed)
    EXPECT_EQ(warnings_of(report("solve " + entry["name"].get<std::string>())), "") << entry;
  const Outcome completion = shell("bash -c '. " SHIFTBACK_SOURCE_DIR
                                   "/packaging/shiftback.bash; COMP_WORDS=(shiftback solve fhn-p); "
                                   "COMP_CWORD=2; _shiftback shiftback; echo $COMPREPLY'");
  EXPECT_EQ(completion.out, "fhn-pulse\n");
}

}  // namespace
}  // namespace shiftback

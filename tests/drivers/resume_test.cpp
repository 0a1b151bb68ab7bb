#include "support/workspace.hpp"

#include <iterator>
#include <set>

namespace shiftback {
namespace {

using testing::HasSubstr;

class Resume : public Workspace {
 protected:
  void expect_same_branch(const Path& run, const Path& reference) const {
    const Table found = table(run / "branch.csv");
    const Table expected = table(reference / "branch.csv");
    ASSERT_EQ(found.texts("type"), expected.texts("type"));
    EXPECT_EQ(found.texts("label"), expected.texts("label"));
    for (const char* column : {"eps", "speed", "u_max"}) {
      EXPECT_LT(max_norm(difference(found.numbers(column), expected.numbers(column))), 1e-6)
          << column;
    }
    const auto special = [&](const Path& of) {
      return Json::parse(read(of / "run.json"))["special_points"].size();
    };
    EXPECT_EQ(special(run), special(reference));
    EXPECT_EQ(std::distance(std::filesystem::directory_iterator(path(run / "points")), {}),
              found.size());
  }
};

TEST_F(Resume, ABranchThatIsKilledAgainAndAgainEndsAsIfItNeverWas) {
  const std::string branch = "fhn-pulse --vary eps --to 0.02 --at 0.008 --step 0.005";
  report("continue " + branch + " -o whole");
  const Outcome outcome = shell("/usr/bin/python3 " SHIFTBACK_SOURCE_DIR
                                "/tests/support/kill_and_resume.py 12 1 killed " +
                                branch);
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  std::istringstream counts(outcome.out);
  const std::set<int> points_at_kills(std::istream_iterator<int>(counts), {});
  EXPECT_GE(points_at_kills.size(), 2) << "no kill came in the midst of the branch";
  expect_same_branch("killed", "whole");
}

TEST_F(Resume, SwitchedAndTrackedBranchesGoOnToo) {
  report("continue ising-bloch --vary eps --to 0.2 --stop-at BP --step 0.2 -o standing");
  report("continue fhn-pulse --vary eps --to 0.02 --stop-at LP -o pulse");
  for (const std::string branch :
       {"standing:BP1 --switch --step 0.2", "pulse:LP1 --track --vary a --to 0.12 --step 0.2"}) {
    report("continue " + branch + " -o whole --force");
    const Outcome outcome = shell("LONGEST_WAIT=0.1 /usr/bin/python3 " SHIFTBACK_SOURCE_DIR
                                  "/tests/support/kill_and_resume.py 6 2 killed " +
                                  branch);
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    expect_same_branch("killed", "whole");
    remove_all(path("killed"));
  }
}

TEST_F(Resume, AFinishedBranchStaysOrIsExtended) {
  const Json first = report("continue fisher --vary speed --to 0.8 -o run");
  EXPECT_EQ(report("continue run --resume")["special_points"], first["special_points"]);
  const Json longer = report("continue run --resume --to 0.9");
  EXPECT_EQ(longer["speed"], 0.9);
  EXPECT_EQ(points_of_type(longer, "EP").size(), 2);
  EXPECT_EQ(points_of_type(longer, "UZ").at(0)["speed"], 0.8);
  EXPECT_EQ(report("continue run --resume")["points"], longer["points"]);
  expect_error("continue run --resume --to 0.7", 2, {"leads away"});
  expect_error("continue run --resume --set D=1", 2, {"takes no --set"});

  report("continue pushed --vary a --to 1 --max-steps 3 -o short");
  const Json rest = report("continue short --resume");
  EXPECT_EQ(rest["special_points"].size(), 3);
  EXPECT_EQ(warnings_of(rest), "");
}

TEST_F(Resume, ARunOfFormatVersionOneGoesOn) {
  copy(Path(SHIFTBACK_SOURCE_DIR) / "tests/fixtures/format-1", path("old"),
       std::filesystem::copy_options::recursive);
  const std::string before = read("old/points/2.csv");
  const Json run = report("continue old --resume");
  EXPECT_EQ(run["parameters"]["a"], 0.4);
  EXPECT_NEAR(run["speed"], std::sqrt(0.2) * 0.1, 2e-4);
  EXPECT_EQ(run["stability"]["verdict"], "stable");
  EXPECT_EQ(read("old/points/2.csv"), before);
  EXPECT_EQ(
      shell("shiftback plot old && shiftback solve old:2 && shiftback export old --format auto")
          .status,
      0);
}

TEST_F(Resume, ARecordAloneGivesTheTablesBack) {
  copy(Path(SHIFTBACK_SOURCE_DIR) / "tests/fixtures/format-1-record", path("old"));
  EXPECT_NEAR(report("continue old --resume")["speed"], std::sqrt(0.2) * 0.1, 2e-4);
  EXPECT_EQ(table("old/points/1.csv").size(), 100);
}

TEST_F(Resume, AnOldRunMayHaveGainedAnIndexAndAColumn) {
  copy(Path(SHIFTBACK_SOURCE_DIR) / "tests/fixtures/format-1", path("old"),
       std::filesystem::copy_options::recursive);
  ASSERT_EQ(
      shell(
          R"sh(/usr/bin/python3 -c "import pandas; f = 'old/branch.csv'; pandas.read_csv(f).assign(note='mine').sort_values('speed').to_csv(f)")sh")
          .status,
      0);
  const Json run = report("continue old --resume");
  EXPECT_EQ(table("old/branch.csv").numbers("speed").back(), run["speed"]);
  EXPECT_EQ(table("old/branch.csv").texts("note").front(), "mine");
  EXPECT_EQ(shell("shiftback plot old").status, 0);
}

TEST_F(Resume, NeitherABackupByHardLinksNorAUsersFileIsTouched) {
  report("continue nagumo --vary a --to 0.4 --max-steps 2 -o run");
  ASSERT_EQ(shell("cp -al run backup && echo mine >run/points/mine.csv").status, 0);
  const std::string before = read("backup/.record") + read("backup/branch.csv");
  report("continue run --resume");
  report("solve fisher -o run --force");
  EXPECT_TRUE(read("backup/.record") + read("backup/branch.csv") == before);
  EXPECT_EQ(read("run/points/mine.csv"), "mine\n");
  EXPECT_FALSE(exists(path("run/points/2.csv")));
}

TEST_F(Resume, WhatAUserMadeOfATableIsKept) {
  report("continue nagumo --vary a --to 0.4 --max-steps 2 -o run");
  const std::string own = "my notes\n" + read("run/branch.csv");
  write("run/branch.csv", own);
  EXPECT_THAT(warnings_of(report("continue run --resume")), HasSubstr("run/branch.edited.csv"));
  EXPECT_EQ(read("run/branch.edited.csv"), own);
}

TEST_F(Resume, APowerFailureLosesNoPointThatACheckpointCountsOn) {
  const std::string branch = "continue nagumo --vary a --to 0.4 --step 0.2";
  report(branch + " -o whole");
  const Outcome traced = shell("strace -f -y -e trace=fsync,rename shiftback " + branch +
                               " --max-steps 2 --no-figures -o run");
  EXPECT_THAT(
      traced.err,
      testing::ContainsRegex(
          R"(fsync\(.*/\.record>.*fsync\(.*/checkpoint\.json\.part>.*rename\(.*checkpoint.*fsync\(.*/run>)"));
  // All else may be empty then, and the record may end in anything.
  ASSERT_EQ(shell("truncate -s 0 run/*.csv run/points/* run/run.json && echo '+row 9 0' "
                  ">>run/.record && rm run/case.toml")
                .status,
            0);
  EXPECT_NEAR(report("continue run --resume")["speed"], report("solve whole:last")["speed"], 1e-8);
  EXPECT_EQ(read("run/points/2.csv"), read("whole/points/2.csv"));
}

TEST_F(Resume, TwoRunsCannotShareADirectory) {
  const Outcome outcome = shell(
      "shiftback continue streamer --vary speed --to 3 --step 1e-5 -o busy --no-figures >/dev/null "
      "&\n"
      "while [ ! -e busy/checkpoint.json ] && kill -0 $!; do sleep 0.01; done\n"
      "shiftback solve fisher -o busy --force; echo $?; shiftback continue busy --resume; echo $?; "
      "kill $!; wait");
  EXPECT_EQ(outcome.out, "2\n2\n");
  EXPECT_THAT(outcome.err, HasSubstr("another run is using this directory"));
}

TEST_F(Resume, AFullDiskIsAClearErrorAndLosesNothing) {
  // A limit on the size of files stands in for the disk, which the record outgrows.
  const std::string branch =
      " nagumo --set lattice.dx=0.1 --set lattice.dt=0.016 --vary a --to 0.4 --step 0.005 "
      "--no-figures";
  const Outcome outcome =
      shell("(ulimit -f 96; shiftback continue" + branch + " -o run >/dev/null)");
  EXPECT_EQ(outcome.status, 3);
  EXPECT_THAT(outcome.err, HasSubstr("cannot write run/.record"));
  EXPECT_GT(table("run/branch.csv").size(), 10);
  EXPECT_EQ(report("continue run --resume")["parameters"]["a"], 0.4);
  expect_error("solve fisher -o /proc/run", 2, {"cannot make a run directory"});
}

}  // namespace
}  // namespace shiftback

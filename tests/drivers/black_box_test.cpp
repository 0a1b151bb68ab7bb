#include "support/workspace.hpp"

#include <fmt/format.h>

namespace shiftback {
namespace {

using testing::HasSubstr;

class BlackBox : public Workspace {
 protected:
  /// The shipped case of that name as box.toml, with its equations behind the protocol.
  void write_black_box(const std::string& name, const std::string& arguments = "") const {
    const bool is_pulse = name == "fhn-pulse";
    std::string text = fmt::format(
        "[stepper]\ncommand = ['/usr/bin/python3', '{}/tests/support/black_box.py', '{}', {}]\n",
        SHIFTBACK_SOURCE_DIR, name, arguments);
    if (is_pulse) {
      EXPECT_EQ(report("solve fhn-pulse -o lattice")["points"], 1);
      text +=
          "duration = 0.6\n[parameters]\na = 0.1\ngamma = 1\neps = 0.004\n[lattice]\nlength = "
          "300\ndx = 0.4\n"
          "[[field]]\nname = 'u'\nahead = 0\nguess_file = 'lattice/points/1.csv'\n"
          "[[field]]\nname = 'v'\ndiffuses = false\nahead = 0\nguess_file = "
          "'lattice/points/1.csv'\n";
    } else {
      text +=
          "duration = 0.015\n[parameters]\nD = 0.1\na = 0.25\nflow = 0\n[lattice]\nlength = 10\ndx "
          "= 0.025\n"
          "[[field]]\nname = 'u'\nahead = 0\nguess = '1/(1 + exp(2*(x - 5)))'\n";
    }
    write("box.toml", text);
  }
};

TEST_F(BlackBox, TheFisherExampleHasTheSpeedAndTheVerdictsOfTheCaseFile) {
  const std::string start = SHIFTBACK_SOURCE_DIR "/examples/python/fisher.toml --allow-exec";
  const Json wave = report("stability --count 2 " + start);
  EXPECT_NEAR(wave["speed"], report("solve fisher")["speed"], 1e-6);
  EXPECT_EQ(wave["regime"], "pulled");
  EXPECT_EQ(wave["stability"]["verdict"], "marginal");
  const Json fast = report("stability --count 2 --set speed=0.8 " + start)["stability"];
  EXPECT_EQ(fast["verdict"], "convectively-unstable");
  expect_relative(fast["absolute_edge"], -0.6, 0.01);
}

TEST_F(BlackBox, NagumoHasItsSpeedAndItsEigenvalue) {
  write_black_box("nagumo");
  const Json wave = report("solve box.toml --allow-exec -o run");
  EXPECT_NEAR(wave["speed"], report("solve nagumo")["speed"], 1e-6);
  EXPECT_EQ(warnings_of(wave), "");
  EXPECT_EQ(read("starts"), "x");
  const Json found = report("stability run:1 --allow-exec --set a=0.5 --count 2")["stability"];
  EXPECT_EQ(found["verdict"], "stable");
  EXPECT_EQ(found["eigenvalues"][1]["kind"], "point");
  EXPECT_NEAR(found["eigenvalues"][1]["re"], -0.375, 1e-4);
  EXPECT_NEAR(report("simulate run:1 --allow-exec --time 10")["speed"], wave["speed"], 1e-6);
  EXPECT_GT(report("diagnose box.toml --allow-exec --dense-limit 1")["diagnosis"]["gmres"]["plain"]
                .size(),
            50);
}

TEST_F(BlackBox, ItsEndsAreOpenEvenIfItHasJustOneSize) {
  for (const char* arguments : {"", "'sized'"}) {
    write_black_box("nagumo", arguments);
    for (const std::string setting : {"--set flow=0.3", "--set flow=0.3 --set a=0.75"}) {
      const std::string start = " box.toml --allow-exec " + setting;
      const Json wave = report("stability --count 2" + start);
      EXPECT_NEAR(std::abs(wave["speed"].get<double>() - 0.3), std::sqrt(0.2) / 4, 2e-4);
      EXPECT_EQ(wave["stability"]["verdict"], "stable");
      EXPECT_EQ(warnings_of(wave), "");
      EXPECT_NEAR(report("simulate --time 30" + start)["speed"], wave["speed"], 2e-4);
    }
  }
}

TEST_F(BlackBox, ThePulseHasTheSameFoldAndLosesItsStabilityThere) {
  write_black_box("fhn-pulse");
  const std::string branch = " --vary eps --to 0.02 --stop-at LP --step 0.1";
  expect_relative(report("continue box.toml --allow-exec -o run" + branch)["parameters"]["eps"],
                  report("continue fhn-pulse" + branch)["parameters"]["eps"], 1e-5);
  const Json at_fold = report("stability run:LP1 --allow-exec --count 2")["stability"];
  EXPECT_NEAR(at_fold["eigenvalues"][0]["re"], 0, 1e-4);
  EXPECT_NEAR(at_fold["eigenvalues"][1]["re"], 0, 1e-4);
}

TEST_F(BlackBox, ItsProjectCanBeMoved) {
  ASSERT_EQ(shell("cp -r " SHIFTBACK_SOURCE_DIR "/examples/python project").status, 0);
  report(
      "continue project/fisher.toml --allow-exec --vary speed --to 0.7 --step 0.5 --max-steps 1 -o "
      "project/runs/first");
  rename(path("project"), path("elsewhere"));
  EXPECT_EQ(report("continue elsewhere/runs/first --resume --allow-exec")["speed"], 0.7);
  EXPECT_EQ(report("solve elsewhere/runs/first:last --allow-exec")["speed"], 0.7);
}

TEST_F(BlackBox, AnInterruptIsHeardWhileItHangs) {
  write_black_box("nagumo", "'hang', '20'");
  const Outcome outcome = shell(
      "timeout --foreground --preserve-status -s INT -k 30 3 shiftback solve box.toml --allow-exec "
      "--json");
  EXPECT_EQ(outcome.status, 130);
  EXPECT_EQ(Json::parse(outcome.out)["converged"], false);
}

TEST_F(BlackBox, SinglePrecisionConvergesToWhatItCanAndSaysSo) {
  write_black_box("nagumo", "'single'");
  const Json run = report("continue box.toml --allow-exec --vary a --to 0.4");
  EXPECT_NEAR(run["speed"], std::sqrt(0.2) * 0.1, 1e-4);
  EXPECT_THAT(warnings_of(run), HasSubstr("noise"));
}

TEST_F(BlackBox, RunsOnlyWhenAllowedAndNeverThroughAShell) {
  write_black_box("nagumo");
  expect_error("solve box.toml", 2, {"box.toml:2:", "black_box.py", "--allow-exec"});
  EXPECT_FALSE(exists(path("starts")));
  expect_error("solve box.toml --allow-exec --set 'stepper.command=[\"true; touch made\"]'", 3,
               {"cannot start"});
  expect_error("solve box.toml --allow-exec --set 'stepper.command=touch made'", 2, {"as a list"});
  EXPECT_FALSE(exists(path("made")));
  expect_error("solve box.toml --allow-exec --set u.ahead=0.1", 2, {"not steady"});
}

TEST_F(BlackBox, AFaultyOneGivesItsLastWordsAndThePointsAreKept) {
  for (const auto& [fault, cause] :
       {std::pair{"die", "ended with status 7"}, std::pair{"hang", "no answer in 2 s"},
        std::pair{"short", "values for u, on a lattice of"}, std::pair{"nan", "returned NaN"},
        std::pair{"chatter", "debugging..."}, std::pair{"twice", "more than one line"}}) {
    write_black_box("nagumo", fmt::format("'{}', '150'", fault));
    expect_error(fmt::format("continue box.toml --allow-exec --vary a --to 0.4 --set "
                             "stepper.timeout=2 --no-figures -o {}",
                             fault),
                 3, {cause, "the last words of the model"});
    EXPECT_EQ(table(Path(fault) / "branch.csv").texts("type").back(), "MX") << fault;
  }
}

TEST_F(BlackBox, TheProbedPreconditionerKeepsUpWithThePdeAndItsCostIsCounted) {
  const auto cost = [&](const std::string& arguments) { return report(arguments)["cost"]; };
  for (const std::string arguments :
       {"solve fisher", "solve fisher --set lattice.length=160",
        "solve fisher --set lattice.dx=0.025/8 --set lattice.dt=0.001/64", "solve streamer",
        "solve streamer --set lattice.length=1040", "continue fisher --vary speed --to 1",
        "continue streamer --vary speed --to 3"}) {
    const Json pde = cost(arguments);
    const Json probed = cost(arguments + " --set solver.preconditioner=probed");
    EXPECT_LE(probed["gmres_iterations"], 2 * pde["gmres_iterations"].get<int>()) << arguments;
    EXPECT_GE(probed["lattice_steps"], pde["lattice_steps"].get<int>() + 3 * 25) << arguments;
    // A cold solve probes anew as its state changes; only a branch can reuse a fit.
    if (arguments.starts_with("solve")) continue;
    EXPECT_LT(probed["lattice_steps"], 2.5 * pde["lattice_steps"].get<double>()) << arguments;
  }
}

}  // namespace
}  // namespace shiftback

#include "support/workspace.hpp"

#include <fmt/format.h>

namespace shiftback {
namespace {

using testing::HasSubstr;

class Mpi : public Workspace {
 protected:
  /// Open MPI's, on shared memory. A run that hangs fails.
  static std::string mpirun(int ranks) {
    return fmt::format(
        "ASAN_OPTIONS=detect_leaks=0 mpirun -q --allow-run-as-root --oversubscribe --timeout 300 "
        "--mca pml ob1 --mca btl self,vader -np {} ",
        ranks);
  }

  Json report_on(int ranks, const std::string& arguments) const {
    const Outcome outcome =
        shell(mpirun(ranks) + "shiftback " + arguments + " --json --no-figures");
    EXPECT_EQ(outcome.status, 0) << arguments << '\n' << outcome.err;
    Json json = Json::parse(outcome.out);
    EXPECT_EQ(json["ranks"], ranks);
    return json;
  }

  void expect_same_table(const Path& found_path, const Path& expected_path) const {
    const Table found = table(found_path);
    const Table expected = table(expected_path);
    ASSERT_EQ(found.names(), expected.names());
    ASSERT_EQ(found.size(), expected.size());
    for (const std::string& name : found.names()) {
      if (name == "type" || name == "regime" || name == "verdict" || name == "criticality") {
        EXPECT_EQ(found.texts(name), expected.texts(name));
        continue;
      }
      EXPECT_THAT(found.numbers(name, Table::Blanks::skipped),
                  testing::Pointwise(testing::DoubleNear(1e-7),
                                     expected.numbers(name, Table::Blanks::skipped)))
          << found_path << ' ' << name;
    }
  }

  /// Runs alone and on each count of ranks, and leaves the serial run in `serial`.
  void expect_as_serial(const std::string& command, const std::vector<int>& counts,
                        const std::string& serial = "serial") const {
    SCOPED_TRACE(command);
    const Json alone = report(command + " --force -o " + serial);
    const std::string last = fmt::format("points/{}.csv", alone["points"].get<int>());
    for (const int ranks : counts) {
      const Json shared = report_on(ranks, command + " --force -o shared");
      expect_same_table("shared/branch.csv", Path(serial) / "branch.csv");
      expect_same_table(Path("shared") / last, Path(serial) / last);
      EXPECT_LE(shared["cost"]["gmres_iterations"],
                2 * alone["cost"]["gmres_iterations"].get<int>());
      EXPECT_EQ(shared["warnings"].size(), alone["warnings"].size());
    }
  }

  void expect_one_error(const std::string& line, int status, const std::string& part) const {
    const Outcome outcome = shell(line);
    EXPECT_EQ(outcome.status, status) << line;
    EXPECT_THAT(outcome.err, testing::StartsWith("error: "));
    EXPECT_THAT(outcome.err, HasSubstr(part));
    EXPECT_EQ(std::ranges::count(outcome.err, '\n'), 1) << outcome.err;
  }
};

TEST_F(Mpi, AModulatedWaveIsTheSerialOne) {
  const std::string simulation =
      "simulate autocatalytic --set a=0.14 --set lattice.length=100 --time 2000";
  const Json direct = report(simulation + " -o direct");
  expect_relative(report_on(2, simulation)["period"], direct["period"], 1e-7);
  const Json alone = report("stability direct:last --count 3 -o alone");
  const Json shared = report_on(2, "stability direct:last --count 3 -o shared");
  expect_relative(shared["period"], alone["period"], 1e-7);
  expect_relative(table("shared/branch.csv").numbers("multiplier")[0],
                  table("alone/branch.csv").numbers("multiplier")[0], 1e-6);
  EXPECT_EQ(table("shared/periods/1.csv").size(), table("alone/periods/1.csv").size());

  report(
      "continue autocatalytic --set lattice.length=100 --vary a --to 0.15 --step 0.3 --stop-at HB "
      "-o steady");
  const std::string branch = "continue steady:HB1 --switch --step 0.5";
  expect_relative(report_on(2, branch)["period"], report(branch)["period"], 1e-6);
}

TEST_F(Mpi, VaryingCoefficientsAndHeldWallsAreShared) {
  const std::string lattice =
      " --set lattice.dx=0.2 --set lattice.dt=0.005 --set lattice.length=60";
  expect_as_serial("solve chemotaxis --set u.diffusion=1+u --set kappa=0.2" + lattice, {3});
  expect_as_serial(
      "solve bratu --set 'u.reaction=lam*exp(u)*x^2' --set u.diffusion=1+x --set u.right=1 --set "
      "lattice.dx=0.01 --set lattice.dt=1e-5",
      {3});
  expect_relative(report_on(2, "solve porous --set d=0")["speed"], std::sqrt(0.5), 1e-3);
}

TEST_F(Mpi, ALengthIsVariedOnSeveralRanksButARingIsRefused) {
  const Json run =
      report_on(2, "continue bratu --set lam=1 --vary lattice.length --to 3 --stop-at LP");
  expect_relative(run["length"], std::sqrt(3.5138307), 1e-5);
  expect_one_error(mpirun(2) + "shiftback solve lambda-omega", 2, "ranks cannot share a ring");
}

TEST_F(Mpi, LatticesThatAdaptAreShared) {
  const Json alone = report("continue barkley --vary eps --to 0.1 --step 0.1");
  report_on(2, "continue barkley --vary eps --to 0.1 --step 0.1 --max-steps 12 -o shared");
  const Json shared = report_on(3, "continue shared --resume");
  EXPECT_EQ(types_of(shared), types_of(alone));
  EXPECT_NEAR(shared["speed"], alone["speed"], alone["speed_error"].get<double>());
  expect_relative(
      report_on(2, "continue fisher --vary speed --to 5 --step 0.2")["fields"]["u"]["slope"], 0.05,
      5e-3);
}

TEST_F(Mpi, BranchPointsAndNeutralModesAreTheSame) {
  copy(Path(SHIFTBACK_SOURCE_DIR) / "tests/cases", path("."));
  const auto expect_alike = [&](const std::string& command, const std::string& out) {
    const Json alone = report(command + " -o " + out);
    const Json shared = report_on(2, command + " --force -o shared");
    EXPECT_EQ(types_of(shared), types_of(alone)) << command;
    EXPECT_EQ(shared.value("neutral_modes", Json()).size(),
              alone.value("neutral_modes", Json()).size());
    EXPECT_NEAR(shared["fields"]["u"]["slope"], alone["fields"]["u"]["slope"], 1e-5) << command;
    EXPECT_NEAR(shared["speed"], alone["speed"], 1e-5) << command;
  };
  expect_alike(
      "continue ising-bloch --vary eps --to 0.2 --set 'u.reaction=u - u^3 - v + 1e-5*(0.5 - u^2)'",
      "bend");
  expect_alike("continue spike.toml --vary a --to 0.1 --stability", "spike");
  expect_alike(
      "continue wave-pinning.toml --set wave.settle=100 --set lattice.length=20 --set "
      "lattice.dt=0.001 --set D=2 --vary k --to 0.07",
      "total");
  expect_alike(
      "continue twins.toml --set lattice.dx=pi/150 --set lattice.dt=1.5e-4 --vary lam --to 1.2 "
      "--stability",
      "flat");
  expect_alike("continue flat:BP2 --switch --step 0.2", "ways");
}

TEST_F(Mpi, TwoRanksAndThreeUnevenOnesGiveTheSerialBranch) {
  // 1300 sites, and 751.
  expect_as_serial("continue streamer --vary speed --to 3", {2, 3});
  expect_as_serial("continue fhn-pulse --set lattice.length=300.4 --vary eps --to 0.02", {2, 3});
  expect_as_serial("continue pushed --vary a --to 1 --step 0.1", {3});
}

TEST_F(Mpi, EndsAreOpenOnBothSides) {
  const std::string cases = SHIFTBACK_SOURCE_DIR "/tests/cases/";
  expect_as_serial("continue " + cases + "streamer-left.toml --vary speed --to -3 --step 0.2", {3});
  expect_as_serial("continue " + cases + "shock.toml --vary high --to 1.5 --step 0.3 --stability",
                   {2});
  expect_as_serial("continue " + cases + "nagumo-drift.toml --vary a --to 0.9 --step 0.2", {3});
  expect_as_serial("simulate " + cases + "fisher-drift.toml --time 5", {3});
}

TEST_F(Mpi, AScriptMayCallTheProgramAgain) {
  const Outcome outcome = shell(mpirun(2) +
                                "sh -c 'shiftback solve nagumo --no-figures -o one && shiftback "
                                "solve one:1 --no-figures -o two'");
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_THAT(outcome.err, HasSubstr("only once"));
  EXPECT_EQ(Json::parse(read("one/run.json"))["ranks"], 2);
  EXPECT_NEAR(Json::parse(read("two/run.json"))["speed"], 0.1118074, 1e-7);
}

TEST_F(Mpi, ALauncherOfAnotherMpiIsNoticed) {
  expect_one_error(
      "ASAN_OPTIONS=detect_leaks=0 OMPI_MCA_pml=ob1 OMPI_MCA_btl=self "
      "OMPI_MCA_ess_singleton_isolated=1 PMI_RANK=0 PMI_SIZE=4 shiftback solve nagumo",
      2, "started 4 processes, but MPI sees 1");
}

TEST_F(Mpi, EveryWayToPreconditionIsShared) {
  for (const char* start : {"streamer", "nagumo", "fhn-steady"})
    expect_as_serial(fmt::format("solve {} --set solver.factorization=ifpack2", start), {4});
  expect_as_serial("solve streamer-five-speed", {3});
  expect_as_serial("solve fisher --set wave.closure=regularized", {3});
  expect_as_serial(
      "solve nagumo --set solver.preconditioner=none --set solver.jacobian=finite-difference", {2});
}

TEST_F(Mpi, EigenvaluesAndEigenfunctionsAreTheSerialOnes) {
  expect_as_serial("stability autocatalytic --count 3", {2, 3});
  expect_same_table("shared/eigenfunctions/2.csv", "serial/eigenfunctions/2.csv");
  for (const char* part : {"re", "im"}) {
    EXPECT_THAT(table("shared/eigenvalues.csv").numbers(part),
                testing::Pointwise(testing::DoubleNear(1e-9),
                                   table("serial/eigenvalues.csv").numbers(part)));
  }
}

TEST_F(Mpi, SpecialPointsAreLocatedAndTracked) {
  expect_as_serial("continue autocatalytic --vary a --to 0.14 --stop-at HB --step 0.3 --count 1",
                   {2}, "front");
  expect_as_serial("continue front:HB1 --track --vary m --to 9.1 --step 0.5", {2});
}

TEST_F(Mpi, ARunGoesOnWithAnyOtherCountOfRanks) {
  const std::string branch = "continue streamer --vary D --to 1.5 --step 0.1";
  report(branch + " -o whole");
  report_on(2, branch + " --max-steps 3 -o run");
  report("continue run --resume --max-steps 3");
  report_on(3, "continue run --resume");
  expect_same_table("run/branch.csv", "whole/branch.csv");
  expect_as_serial("solve run:4 --set lattice.length=150", {2});
}

TEST_F(Mpi, OneRankPrintsAndDraws) {
  const Outcome outcome = shell(mpirun(2) + "shiftback simulate nagumo --time 20");
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_EQ(outcome.out.find("results in"), outcome.out.rfind("results in runs/nagumo-simulate\n"));
  EXPECT_TRUE(exists(path("runs/nagumo-simulate/report.html")));
  EXPECT_FALSE(exists(path("runs/nagumo-simulate-2")));
  report("simulate nagumo --time 20 -o serial");
  expect_same_table("runs/nagumo-simulate/track.csv", "serial/track.csv");
  EXPECT_EQ(shell(mpirun(3) + "shiftback cases").out, shell("shiftback cases").out);
}

TEST_F(Mpi, AFailureOnOneRankEndsAllWithOneMessage) {
  const std::string two = mpirun(2) + "shiftback ";
  // Only the second rank has sites at which the root is undefined.
  expect_one_error(two +
                       "solve nagumo --set 'u.reaction=u*sqrt(u + 0.01)' --set speed=free --set "
                       "'u.guess=(9 - x)/10'",
                   3, "sqrt(u + 0.01) in the reaction of u is not finite at x = 9.");
  expect_one_error(two + "solve fisher -o /proc/run", 2, "cannot make a run directory");
  expect_one_error(two + "solve fisher --set lattice.length=1", 2,
                   "40 sites are too few for 2 ranks");
  expect_one_error(two + "solve fisher --set speed=60", 3, "Use fewer ranks");
  expect_one_error(two + "solve " SHIFTBACK_SOURCE_DIR "/examples/python/fisher.toml --allow-exec",
                   2, "without mpirun");

  ASSERT_EQ(shell("mkdir 0 1 && cd 0 && shiftback init mine").status, 0);
  const std::string apart =
      mpirun(2) + "sh -c 'cd $OMPI_COMM_WORLD_RANK && shiftback solve mine.toml'";
  expect_one_error(apart, 2, "no such file");
  ASSERT_EQ(shell("cd 1 && shiftback init mine --from fisher").status, 0);
  expect_one_error(apart, 2, "different cases");
}

TEST_F(Mpi, RanksWithJobsOfTheirOwnMustSaySo) {
  const std::string job =
      "shiftback solve nagumo --no-figures --set a=0.2$OMPI_COMM_WORLD_RANK -o "
      "run$OMPI_COMM_WORLD_RANK";
  expect_one_error(mpirun(2) + "sh -c '" + job + "'", 2, "add --serial");
  ASSERT_EQ(shell(mpirun(2) + "sh -c '" + job + " --serial'").status, 0);
  EXPECT_EQ(table("run0/branch.csv").numbers("a"), Vector{0.2});
  EXPECT_EQ(table("run1/branch.csv").numbers("a"), Vector{0.21});
}

TEST_F(Mpi, InterruptingOneRankStopsAllAndKeepsThePoints) {
  const Outcome outcome =
      shell(mpirun(2) +
            "sh -c 'echo $$ >pid$OMPI_COMM_WORLD_RANK; exec shiftback continue streamer --vary "
            "speed --to 3 --step 1e-4 -o run --no-figures' &\n"
            "while [ ! -e run/points/3.csv ] && kill -0 $!; do sleep 0.01; done\n"
            "kill $(cat pid1); wait $!");
  EXPECT_EQ(outcome.status, 130) << outcome.err;
  EXPECT_EQ(Json::parse(read("run/run.json"))["points"], table("run/branch.csv").size());
}

TEST_F(Mpi, ASerialRunNeverStartsIt) {
  // With a component that does not exist, any start of Open MPI fails.
  const std::string command =
      "OMPI_MCA_pml=absent shiftback solve fisher --no-figures --set solver.factorization=ifpack2";
  EXPECT_EQ(shell(command).status, 0);
  EXPECT_EQ(shell(mpirun(1) + "env " + command).status, 0);
  EXPECT_NE(shell(mpirun(2) + "env " + command).status, 0);
}

}  // namespace
}  // namespace shiftback

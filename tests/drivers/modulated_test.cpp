#include "support/workspace.hpp"

#include <fmt/format.h>

#include <numbers>

namespace shiftback {
namespace {

class Modulated : public Workspace {
 protected:
  /// A state between walls or on a ring, with a reaction and a guess for each of the fields u, v
  /// and w.
  void write_kinetics(const std::string& parameters,
                      const std::vector<std::pair<std::string, std::string>>& fields,
                      const std::string& lattice, double diffusion) const {
    std::string text = fmt::format("[parameters]\n{}\n[lattice]\n{}\n[wave]\nspeed = 'none'\n",
                                   parameters, lattice);
    for (std::size_t f = 0; f < fields.size(); ++f)
      text += fmt::format("[[field]]\nname = '{}'\ndiffusion = {}\nreaction = '{}'\nguess = '{}'\n",
                          "uvw"[f], diffusion, fields[f].first, fields[f].second);
    write("kinetics.toml", text);
  }

  /// Of the orbits of bautin.toml with s = 1, on the outer or the inner half.
  static double squared_radius(double b, int side) { return 0.5 + side * std::sqrt(0.25 + b); }
  static double bautin_period(double square) { return 2 * std::numbers::pi / (1 + square / 2); }

  static double leading_multiplier(const Json& run) {
    for (const Json& value : run["stability"]["eigenvalues"]) {
      if (value["kind"] == "point") return value["multiplier"]["re"];
    }
    return NAN;
  }
};

TEST_F(Modulated, ThePulsatingFrontAgreesWithThePdeAndWithASimulation) {
  const Json steady =
      report("continue autocatalytic --vary a --to 0.14 --step 0.2 --stability -o steady");
  EXPECT_EQ(points_of_type(steady, "HB").at(0)["criticality"], "supercritical");
  const Json run = report("continue steady:HB1 --switch --step 0.2 --at 0.15 --stability -o run");
  EXPECT_EQ(warnings_of(run), "");
  EXPECT_EQ(run["parameters"]["a"], 0.14);
  expect_relative(run["speed"], 0.2721158, 5e-4);
  expect_relative(run["period"], 78.15206, 3e-3);
  expect_relative(points_of_type(run, "UZ").at(0)["period"], 81.07063, 3e-3);
  EXPECT_EQ(run["stability"]["verdict"], "stable");
  EXPECT_NEAR(leading_multiplier(run), 0.426, 0.005);
  EXPECT_THAT(table("run/eigenvalues.csv").texts("kind"),
              testing::IsSupersetOf({"translation", "phase"}));

  const Json direct = report("simulate autocatalytic --set a=0.14 --time 3000 -o direct");
  EXPECT_EQ(warnings_of(direct), "");
  expect_relative(direct["period"], run["period"], 1e-3);
  expect_relative(direct["speed"], run["speed"], 1e-3);
  expect_relative(report("solve direct:last")["period"], run["period"], 1e-7);
  const Json unmodulated = report("solve direct:last --set wave.modulated=false");
  expect_relative(unmodulated["speed"], steady["speed"], 1e-5);
  EXPECT_FALSE(unmodulated.contains("period"));
}

TEST_F(Modulated, TheBrusselatorHasItsKnownPeriodFromAHopfPointAndFromItsCase) {
  report("continue " + test_case("brusselator") + " --vary b --to 6 --stop-at HB -o steady");
  const Json run = report("continue steady:HB1 --switch --step 0.2 -o run");
  expect_relative(run["period"], 5.094151, 1e-3);
  const std::string start = "solve " + test_case("brusselator") +
                            " --set b=6 --set u.guess=2.5 --set wave.modulated=true";
  expect_relative(report(start)["period"], run["period"], 1e-5);
  // A multiple of the period is one too, but not the answer.
  expect_relative(report("solve run:last --set wave.period_guess=10.2")["period"], run["period"],
                  1e-6);
  expect_error("diagnose run:last", 2, {"wave.modulated=false"});
  expect_error(start + " --set b=4 --set wave.settle=50", 3, {"does not come to repeat itself"});
}

TEST_F(Modulated, TheContinuumLimitOfAPeriodLiesWithinItsError) {
  const Json run =
      report("solve " + test_case("brusselator") +
             " --set b=6 --set u.guess=2.5 --set wave.modulated=true --accuracy 1e-4 -o run");
  EXPECT_LT(run["period_error"], 1e-3);
  EXPECT_NEAR(run["period"], 5.094151, run["period_error"].get<double>() + 1e-6);
  EXPECT_NEAR(report("solve run:1")["period"], 5.094151, 1e-4);
}

/// The first lattice has the Hopf point 1% early, and so has orbits where the PDE has none.
TEST_F(Modulated, ALatticesOwnOscillationIsNotGivenAContinuumLimit) {
  write("walls.toml",
        "[parameters]\nL = 0.95\n[lattice]\nlength = 1\n[wave]\nspeed = 'none'\n"
        "[[field]]\nname = 'u'\ndiffusion = '0.008/L^2'\nreaction = '2 - 6.45*u + u^2*v'\nguess = "
        "2\nleft = 2\nright = 2\n"
        "[[field]]\nname = 'v'\ndiffusion = '0.004/L^2'\nreaction = '5.45*u - u^2*v'\nguess = "
        "2.725\nleft = 2.725\nright = 2.725\n");
  const Json steady =
      report("continue walls.toml --vary L --to 1.4 --step 0.3 --stability -o steady");
  ASSERT_EQ(types_of(steady), "EP HB EP ");
  EXPECT_EQ(warnings_of(steady), "");
  const double onset = 2 * std::numbers::pi * std::sqrt(0.012 / 0.45);
  expect_relative(points_of_type(steady, "HB")[0]["parameters"]["L"], onset, 1e-5);
  report("continue steady:HB1 --switch --step 0.3 --max-steps 1 -o run");
  const Table rows = table("run/branch.csv");
  for (Index row = 1; row < rows.size(); ++row)
    EXPECT_TRUE(rows.numbers("L")[row] > onset || !rows.number("period_error", row));
}

TEST_F(Modulated, SubcriticalOrbitsFoldAndHaveTheExactMultipliers) {
  const Json steady =
      report("continue " + test_case("bautin") + " --vary b --to 0.5 --stop-at HB -o steady");
  EXPECT_EQ(points_of_type(steady, "HB").at(0)["criticality"], "subcritical");
  const std::string branch = "continue steady:HB1 --switch --step 0.1 --at -0.2 --stability";
  const Json run = report(branch + " -o run");
  ASSERT_EQ(types_of(run), "HB UZ LP UZ EP ");
  EXPECT_NEAR(points_of_type(run, "LP")[0]["parameters"]["b"], -0.25, 2e-3);
  expect_relative(run["period"], bautin_period(squared_radius(0.5, 1)), 1e-3);
  expect_relative(run["fields"]["u"]["max"], std::sqrt(squared_radius(0.5, 1)), 1e-3);
  const Table rows = table("run/branch.csv");
  for (const int side : {-1, 1}) {
    const Index row = points_of_type(run, "UZ")[(side + 1) / 2]["label"].get<int>() - 1;
    const double square = squared_radius(-0.2, side);
    expect_relative(std::log(rows.number("multiplier", row).value()),
                    bautin_period(square) * 2 * square * (1 - 2 * square), 0.03);
    EXPECT_EQ(rows.texts("verdict")[row], side < 0 ? "unstable" : "stable");
    expect_relative(rows.numbers("u_max_low")[row], -std::sqrt(square), 1e-2);
  }

  EXPECT_NEAR(report("continue run:LP1 --track --vary s --to 0.6 --step 0.5")["parameters"]["b"],
              -0.09, 2e-3);
  report(branch + " --max-steps 6 -o part");
  expect_relative(report("continue part --resume")["period"], run["period"], 1e-7);
}

TEST_F(Modulated, APeriodDoublesAndTheDoubledOrbitIsFollowed) {
  report("continue " + test_case("roessler") + " --vary a --to 0.35 --stop-at HB -o steady");
  const Json single = report("continue steady:HB1 --switch --step 0.2 --stability -o single");
  const Json doubling = points_of_type(single, "PD").at(0);
  expect_relative(doubling["parameters"]["a"], 0.3348566, 3e-3);
  EXPECT_LT(leading_multiplier(single), -1);

  const Json doubled = report("continue single:PD1 --switch --step 0.2 --stability -o doubled");
  EXPECT_EQ(doubled["stability"]["verdict"], "stable");
  expect_relative(doubled["period"], 2 * doubling["period"].get<double>(), 5e-3);
  expect_relative(report("simulate single:last --perturb 0.01 --time 600")["period"],
                  doubled["period"], 1e-4);
  expect_error("continue single:PD1 --track --vary a --to 1", 2, {"LP or HB or BP or EK"});
}

TEST_F(Modulated, ToriAndBranchPointsAreMarkedAndTheBranchEndsAtTheNextHopfPoint) {
  report("continue " + test_case("riders") + " --vary b --to 1.2 --stop-at HB -o steady");
  const Json run = report("continue steady:HB1 --switch --step 0.2 --stability -o run");
  ASSERT_EQ(types_of(run), "HB TR BP BP TR EP ");
  EXPECT_NEAR(points_of_type(run, "TR")[0]["parameters"]["b"], 0.1, 2e-3);
  EXPECT_NEAR(points_of_type(run, "TR")[0]["frequency"], 0.3, 1e-4);
  EXPECT_NEAR(points_of_type(run, "BP")[1]["parameters"]["b"], 0.8, 2e-3);
  EXPECT_NEAR(run["parameters"]["b"], 1, 2e-3);
  EXPECT_THAT(warnings_of(run), testing::HasSubstr("all but died out"));

  const Json side = report("continue run:BP1 --switch --min 0.1 --max 0.5 --step 0.3");
  expect_relative(std::abs(side["fields"]["w"]["max"].get<double>()), 0.3, 1e-2);
}

TEST_F(Modulated, ATransientThatAlternatesIsNoDoubledPeriod) {
  const Json run =
      report("simulate " + test_case("roessler") + " --set a=0.33 --set p.guess=1 --time 250");
  EXPECT_LT(run.value("period", 0.0), 7);
  EXPECT_THAT(warnings_of(run), testing::HasSubstr("period of about 6.1"));
}

TEST_F(Modulated, LorenzsOrbitsEndNextToTheirHomoclinicOne) {
  write_kinetics("r = 20", {{"10*(v - u)", "7"}, {"r*u - v - u*w", "7"}, {"u*v - 8/3*w", "19"}},
                 "length = 2\ndx = 0.125\ndt = 0.0005", 5);
  const Json steady =
      report("continue kinetics.toml --vary r --to 30 --min 10 --stop-at HB -o steady");
  EXPECT_EQ(points_of_type(steady, "HB").at(0)["criticality"], "subcritical");
  const Json run = report("continue steady:HB1 --switch --step 0.1");
  EXPECT_THAT(warnings_of(run), testing::HasSubstr("homoclinic"));
  expect_relative(run["parameters"]["r"], 13.926, 0.01);
}

TEST_F(Modulated, MorrisAndLecarsSpikesFoldAlthoughTheyAreVerySensitive) {
  write_kinetics(
      "I = 89",
      {{"(I - 2*(u + 60) - 2.2*(1 + tanh((u + 1.2)/18))*(u - 120) - 8*v*(u + 84))/20", "20"},
       {"0.04*((1 + tanh((u - 2)/30))/2 - v)*cosh((u - 2)/60)", "0.07"}},
      "length = 2\ndx = 0.125\ndt = 0.04", 0.1);
  const Json run = report(
      "continue kinetics.toml --set wave.modulated=true --set wave.settle=1000 --vary I --to 70 "
      "--step 0.1 --stop-at LP");
  expect_relative(points_of_type(run, "LP").at(0)["parameters"]["I"], 88.293, 1e-3);
}

/// In a frame that lags by a turn in each period, the train that it was born from is periodic too.
TEST_F(Modulated, AModulatedTrainEndsAtAHopfPointInAnotherFrame) {
  write_kinetics("a = 1", {{"u - u^3/3 - v", "-1"}, {"0.3*(u + a)", "-2/3"}},
                 "length = 20\ndx = 0.5\ndt = 0.02\nperiodic = true", 1);
  report("continue kinetics.toml --set a=0.95 --vary a --to 0.6 --stop-at HB -o uniform");
  const Json train = report("continue uniform:HB1 --switch --stop-at HB -o train");
  const Json side = report("continue train:last --switch --max-steps 4 -o side");
  const Json run =
      report(fmt::format("continue side:last --set wave.speed_guess={} --vary a --to 0.8 --min 0.7",
                         side["speed"].get<double>() - 20 / side["period"].get<double>()));
  EXPECT_EQ(types_of(run), "EP EP ");
  EXPECT_THAT(warnings_of(run), testing::HasSubstr("all but died out"));
  expect_relative(run["parameters"]["a"], train["parameters"]["a"], 1e-3);
  expect_relative(20 / run["period"].get<double>() + run["speed"].get<double>(), train["speed"],
                  1e-3);
}

TEST_F(Modulated, ABlackBoxHasItsOrbitsOrIsToldToShortenItsSteps) {
  write("box.toml",
        fmt::format(
            "[stepper]\ncommand = ['/usr/bin/python3', '{}/tests/support/simulators.py', "
            "'oscillator']\nduration = 0.25\n"
            "[parameters]\nb = -0.1\n[lattice]\nlength = 8\ndx = 0.5\n[wave]\nspeed = 'none'\n"
            "[[field]]\nname = 'u'\nguess = 0\n[[field]]\nname = 'v'\nguess = 0\n",
            SHIFTBACK_SOURCE_DIR));
  const Json steady =
      report("continue box.toml --allow-exec --vary b --to 0.25 --step 0.3 --stop-at HB -o steady");
  EXPECT_EQ(points_of_type(steady, "HB").at(0)["criticality"], "supercritical");
  const Json run = report("continue steady:HB1 --switch --allow-exec --step 0.3 -o run");
  expect_relative(run["period"], 2 * std::numbers::pi, 1e-6);
  expect_relative(run["fields"]["u"]["max"], 0.5, 1e-2);
  const Json judged = report("stability run:last --allow-exec --count 2");
  // The slowest mode between the walls only diffuses.
  expect_relative(leading_multiplier(judged),
                  std::exp(-2 * std::numbers::pi * std::pow(std::numbers::pi / 8, 2)), 1e-2);
  expect_error("solve run:last --allow-exec --set stepper.duration=1", 3,
               {"fewer than 8 coarse steps", "Shorten"});
}

TEST_F(Modulated, WhatCannotBeModulatedIsRefused) {
  expect_error("solve fisher --set speed=1 --set wave.period_guess=5", 2,
               {"prescribed", "wave.modulated = false"});
  expect_error("solve nagumo --set wave.period_guess=-5", 2, {"period_guess"});
  expect_error("solve nagumo --set wave.modulated=true --set wave.settle=20", 3, {"repeat itself"});
}

TEST_F(Modulated, ASteadyWaveHasNoPeriodHoweverItPassesTheSites) {
  for (const char* start :
       {"nagumo --time 100", "nagumo --set lattice.dx=0.5 --set lattice.dt=0.2 --time 600",
        "fhn-pulse --time 1500", "autocatalytic --time 3000"})
    EXPECT_FALSE(report(std::string("simulate ") + start).contains("period")) << start;
}

}  // namespace
}  // namespace shiftback

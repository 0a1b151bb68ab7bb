#include "support/workspace.hpp"

#include <fmt/format.h>

namespace shiftback {
namespace {

using testing::HasSubstr;

class Reports : public Workspace {
 protected:
  Json stability(const std::string& arguments) const {
    return report("stability " + arguments)["stability"];
  }

  static std::vector<Complex> of_kind(const Json& stability, const std::string& kind) {
    std::vector<Complex> rates;
    for (const Json& value : stability["eigenvalues"]) {
      if (value["kind"] == kind)
        rates.emplace_back(value["re"].get<double>(), value["im"].get<double>());
    }
    return rates;
  }
};

TEST_F(Reports, TheStandingNagumoFrontHasItsExactSpectrum) {
  const Json found = stability("nagumo --set a=0.5");
  EXPECT_EQ(found["verdict"], "stable");
  ASSERT_EQ(of_kind(found, "translation").size(), 1);
  EXPECT_LT(std::abs(of_kind(found, "translation")[0]), 1e-6);
  ASSERT_EQ(of_kind(found, "point").size(), 1);
  EXPECT_LT(std::abs(of_kind(found, "point")[0] + 0.375), 2e-4);
  EXPECT_EQ(of_kind(found, "continuum").size(), 6);
  for (const Complex rate : of_kind(found, "continuum")) EXPECT_LT(rate.real(), -0.499);
}

TEST_F(Reports, ItsEigenfunctionIsTheExactOne) {
  report("stability nagumo --set a=0.5 -o run");
  const Table function = table("run/eigenfunctions/2.csv");
  const Vector x = function.numbers("x");
  const Vector v = function.numbers("u_re");
  for (std::size_t i = 100; i < 300; ++i) {
    const double z = (x[i] - 5) / std::sqrt(0.8);
    EXPECT_NEAR(std::abs(v[i]), std::abs(2 * std::tanh(z) / std::cosh(z)), 5e-3);
  }
}

TEST_F(Reports, AMovingNagumoFrontHasNoFalseEigenvalueFromItsInflow) {
  for (const char* a : {"0.25", "0.75"}) {
    const Json found = stability(fmt::format("nagumo --set a={}", a));
    EXPECT_EQ(found["verdict"], "stable");
    EXPECT_TRUE(of_kind(found, "point").empty());
    EXPECT_LT(of_kind(found, "continuum").at(0).real(), -0.28);
  }
}

TEST_F(Reports, FishersVerdictFollowsItsSpeedAtEveryLength) {
  for (const int length : {10, 100, 300}) {
    SCOPED_TRACE(length);
    const std::string start = fmt::format("fisher --set lattice.length={}", length);
    const Json fast = stability(start + " --set speed=0.8");
    EXPECT_EQ(fast["verdict"], "convectively-unstable");
    expect_relative(fast["essential_edge"], 1, 0.01);
    expect_relative(fast["absolute_edge"], -0.6, 0.01);
    expect_relative(fast["weight"], 4, 0.01);
    ASSERT_GE(fast["eigenvalues"].size(), 8);
    EXPECT_LT(fast["eigenvalues"][0]["re"], -0.59);
    EXPECT_EQ(stability(start)["verdict"], "marginal");
    EXPECT_EQ(stability(start + " --set speed=0.5")["verdict"], "unstable");
  }
}

TEST_F(Reports, AWeightThatLeavesTheContinuumUnstableGivesNoVerdict) {
  EXPECT_EQ(stability("fisher --set speed=0.8 --weight 0")["verdict"], "unknown");
  const Json found = stability("fisher --set speed=0.8 --weight 1,3 --count 3");
  EXPECT_EQ(found["verdict"], "convectively-unstable");
  EXPECT_EQ(found["weight"], 3);
  EXPECT_EQ(found["eigenvalues"].size(), 3);
}

TEST_F(Reports, TheStreamerHasNoUnstableEigenvalue) {
  for (const auto& [speed, verdict] :
       {std::pair{"critical", "marginal"}, std::pair{"3", "convectively-unstable"}}) {
    const Json found = stability(fmt::format("streamer --set speed={}", speed));
    EXPECT_EQ(found["verdict"], verdict);
    EXPECT_EQ(found["unstable_count"], 0);
    EXPECT_LT(found["eigenvalues"][0]["re"], 0);
  }
}

TEST_F(Reports, ThePulseLosesItsStabilityAtTheFoldAndDepartsAtThatRate) {
  const Json run = report("continue fhn-pulse --vary eps --to 0.02 --stability -o pulse");
  const Table branch = table("pulse/branch.csv");
  const int fold = points_of_type(run, "LP").at(0)["label"];
  for (int label = 1; label <= branch.size(); ++label) {
    if (label == fold) continue;
    EXPECT_EQ(branch.texts("verdict")[label - 1], label < fold ? "stable" : "unstable") << label;
    EXPECT_EQ(branch.numbers("unstable_count")[label - 1], label < fold ? 0 : 1) << label;
  }
  const double rate = of_kind(stability("pulse:last"), "point").at(0).real();
  EXPECT_NEAR(run["stability"]["eigenvalues"][0]["re"], rate, 1e-7);

  // The difference between two perturbed runs cancels the slight transient that they share.
  report("simulate pulse:last --perturb 1e-6 --time 40 -o above");
  report("simulate pulse:last --perturb -1e-6 --time 40 -o below");
  const Vector times = table("above/track.csv").numbers("time");
  const Vector gap = difference(table("above/track.csv").numbers("u_integral"),
                                table("below/track.csv").numbers("u_integral"));
  const std::size_t late = 3 * times.size() / 4;
  expect_relative(std::log(gap.back() / gap[late]) / (times.back() - times[late]), rate, 0.02);
}

TEST_F(Reports, TheAutocatalyticPairIsFoundBeyondTheContinuum) {
  for (const char* length : {"140", "600"}) {
    const Json found =
        stability(fmt::format("autocatalytic --count 3 --set lattice.length={}", length));
    EXPECT_EQ(found["verdict"], "stable");
    ASSERT_EQ(of_kind(found, "point").size(), 2);
    EXPECT_LT(std::abs(of_kind(found, "point")[0] - Complex(-0.004625, 0.069047)), 5e-4);
  }
  EXPECT_EQ(stability("autocatalytic --set a=0.14 --count 1")["unstable_count"], 2);
}

TEST_F(Reports, ComeWithTablesAndFigures) {
  const Outcome outcome =
      shell("shiftback continue autocatalytic --vary a --to 0.14 --step 0.2 --stability -o run");
  EXPECT_EQ(outcome.err, "");
  EXPECT_THAT(outcome.out, HasSubstr("verdict: unstable"));
  EXPECT_EQ(table("run/eigenvalues.csv").texts("kind").front(), "point");
  EXPECT_THAT(read("run/spectrum.svg"), HasSubstr("absolute spectrum"));
  EXPECT_TRUE(exists(path("run/eigenfunctions.svg")));
  EXPECT_THAT(read("run/branch.svg"),
              testing::AllOf(HasSubstr(">stable<"), HasSubstr(">unstable<"), HasSubstr("Re λ")));
}

}  // namespace
}  // namespace shiftback

#include "support/problems.hpp"

#include <shiftback/far/far_states.hpp>
#include <shiftback/map/shift_back_map.hpp>
#include <shiftback/stability/analyse.hpp>
#include <shiftback/stability/arnoldi.hpp>
#include <shiftback/stability/far_field.hpp>
#include <shiftback/stability/spectrum_checks.hpp>
#include <shiftback/stability/verdict.hpp>

#include <fmt/format.h>
#include <gmock/gmock.h>

namespace shiftback {
namespace {

/// All rates of the map, without any weight or projection, by LAPACK.
std::vector<Complex> dense_rates(const WaveProblem& problem, const Wave& wave) {
  const Layout& layout = problem.layout();
  const Frame frame{wave.speed, FarStates(problem, wave).domain(wave.parameters)};
  const ShiftBackMap map(problem, wave.parameters, frame, wave.state);
  auto rates =
      eigenvalues(matrix_of([&](ConstSpan in, Span out) { map.apply(in, out); }, layout.size()));
  for (Complex& rate : rates) rate = std::log(rate) / problem.stepper->duration();
  std::ranges::sort(rates, std::greater{}, [](Complex rate) { return rate.real(); });
  return rates;
}

TEST(Spectrum, AgreesWithADenseDecompositionOnRandomCases) {
  Random random(12);
  for (int trial = 0; trial < 25; ++trial) {
    SCOPED_TRACE(trial);
    const Case given = random_case(random);
    const WaveProblem problem = problem_of(given);
    const Wave wave{.state = given.guess,
                    .parameters = given.parameters,
                    .speed = random.real(0.3, 1),
                    .motion = Motion::one_of_many};
    problem.calibrate(wave.parameters, wave.state);
    const auto dense = dense_rates(problem, wave);
    // With a field that is only carried, an eigenvalue can be a thousand times as wrong as its
    // residual.
    const auto found = stability(problem, wave, {.count = 4, .tolerance = 1e-11}).eigenvalues;
    ASSERT_GE(found.size(), 4);
    for (std::size_t k = 0; k < found.size(); ++k) {
      EXPECT_NEAR(found[k].rate.real(), dense[k].real(), 1e-6) << k;
      EXPECT_LT(std::abs(nearest(dense, found[k].rate) - found[k].rate), 1e-6) << k;
      EXPECT_LT(found[k].residual, 1e-6);
    }
  }
}

TEST(Arnoldi, NeverRulesOutAnEigenvalue) {
  constexpr Index size = 200;
  const auto diagonal = [](ConstSpan in, Span out) {
    for (Index i = 0; i < size; ++i)
      out[i] = in[i] * (i == 0 ? 1.1 : static_cast<double>(i) / size);
  };
  Vector start(size, 1);
  start[0] = 1e-6;  // nearly hidden
  Arnoldi arnoldi({}, diagonal, start, 100, [](Complex value) { return std::abs(value); });
  arnoldi.extend(12);
  EXPECT_LT(arnoldi.ritz_values().front().value.real(), 1);
  EXPECT_GE(arnoldi.largest_hidden_share(1.1), start[0] / norm(start));
  EXPECT_LT(arnoldi.largest_hidden_share(2.0), 1e-8);
  arnoldi.extend(50);
  EXPECT_NEAR(arnoldi.ritz_values().front().value.real(), 1.1, 1e-10);
}

TEST(FarField, AtRestTheAbsoluteEdgeIsTheEssentialOneWhateverTheRounding) {
  Random random(41);
  for (int trial = 0; trial < 30; ++trial) {
    const Case given = case_from(shipped_text("ising-bloch"));
    const WaveProblem problem = problem_of(given);
    const Parameters parameters = problem.parameters.with("eps", random.real(0.28, 0.4));
    problem.calibrate(parameters, given.guess);
    const FarField field(problem, parameters, problem.ahead(parameters),
                         random.real(-1e-11, 1e-11));
    EXPECT_NEAR(field.absolute_edge(), field.edge(0), 2e-6) << parameters["eps"];
  }
}

TEST(FarField, ABranchPointOfTwoFieldsHasItsClosedForm) {
  // With equal diffusions, the rates are those of the reactions plus D nu^2 + c nu.
  const Case given = case_from(shipped_text("fhn-pulse"),
                               {"v.diffusion=1", "eps=0.5", "lattice.dx=0.1", "lattice.dt=0.0025"});
  const WaveProblem problem = problem_of(given);
  problem.calibrate(given.parameters, given.guess);
  const FarField field(problem, given.parameters, Vector{0, 0}, 0.8);
  EXPECT_NEAR(field.edge(0), -0.3, 2e-3);
  EXPECT_NEAR(field.best_weight(), 0.4, 2e-3);
  EXPECT_NEAR(field.absolute_edge(), -0.3 - 0.16, 2e-3);
  const Complex tip =
      std::ranges::max(field.absolute_spectrum(), {}, [](Complex z) { return z.real(); });
  EXPECT_NEAR(std::abs(tip.imag()), std::sqrt(0.5 - 0.04), 2e-3);
}

TEST(Verdict, IsUnknownWhenAnEigenvalueMayBeMissingUnlessOneIsUnstable) {
  const FarSpectrum calm{0, -1, -1, -1};
  Stability result{.eigenvalues = {{.rate = -0.5}}, .far = FarSpectra{calm, calm}};
  judge(result, {1e-4, 1e-6});
  EXPECT_EQ(result.verdict, Verdict::stable);
  result.checks = {search_check("no convergence")};
  judge(result, {1e-4, 1e-6});
  EXPECT_EQ(result.verdict, Verdict::unknown);
  EXPECT_THAT(result.reason, testing::HasSubstr("no convergence"));
  result.eigenvalues.front().rate = 0.5;
  judge(result, {1e-4, 1e-6});
  EXPECT_EQ(result.verdict, Verdict::unstable);
}

TEST(Verdict, NeverContradictsItsTable) {
  const FarSpectrum calm{0, -1, -1, -1};
  const Margins margins{1e-4, 1e-6};
  Stability result{.eigenvalues = {{.rate = 0.1, .kind = EigenvalueKind::continuum}},
                   .far = FarSpectra{calm, calm}};
  result.checks = {continuum_check(result, margins)};
  judge(result, margins);
  EXPECT_EQ(result.verdict, Verdict::unknown);

  result.eigenvalues = {{.rate = 0.1, .residual = 0.12}};
  result.checks = {continuum_check(result, margins), residual_check(result, 0)};
  EXPECT_EQ(first_failed(result.checks), &result.checks.back());
  judge(result, margins);
  EXPECT_EQ(result.verdict, Verdict::unknown);
}

TEST(Arnoldi, ItsOwnFailureIsAComputationErrorAndThatOfTheMapStaysItself) {
  const auto run = [](const LinearMap& map) {
    Random random(3);
    Arnoldi(Space(), map, random.vector(50), 20, [](Complex value) {
      return std::abs(value);
    }).extend(10);
  };
  EXPECT_THROW(run([](ConstSpan /*in*/, Span out) { std::ranges::fill(out, NAN); }),
               ComputationError);
  EXPECT_THROW(run([](ConstSpan /*in*/, Span /*out*/) { throw std::out_of_range("mine"); }),
               std::out_of_range);
}

TEST(FarField, ManyFieldsHaveTheirBranchPointTooAndCanBeInterrupted) {
  // Equal diffusions again. The reactions of the ring have the rates -1.5 + the sixth roots of -1.
  std::string text = "[lattice]\nlength = 20\ndx = 0.1\ndt = 0.0025\n";
  for (int f = 0; f < 6; ++f) {
    text += fmt::format(
        "[[field]]\nname = 'u{0}'\ndiffusion = 1\nreaction = '-1.5*u{0} + {2}*u{1}'\nahead = "
        "0\nguess = 'sech(x - 10)'\n",
        f, (f + 1) % 6, f == 0 ? -1 : 1);
  }
  const Case given = case_from(text);
  const WaveProblem problem = problem_of(given);
  problem.calibrate(given.parameters, given.guess);
  EXPECT_NEAR(FarField(problem, given.parameters, Vector(6), 0.8).absolute_edge(),
              -1.5 + std::sqrt(0.75) - 0.16, 2e-3);

  struct Impatient : Observer {
    void heartbeat() override { throw std::out_of_range("enough"); }
  } impatient;
  EXPECT_THROW(FarField(problem, given.parameters, Vector(6), 0.8, impatient).edge(0),
               std::out_of_range);
}

TEST(Verdict, IsUnknownWhenTheInnerSolvesFail) {
  const Case given = case_from(shipped_text("nagumo"));
  const Wave wave{.state = given.guess, .parameters = given.parameters, .speed = 0.11};
  const Stability found = stability(problem_of(given), wave, {.tolerance = 1e-300});
  EXPECT_EQ(found.verdict, Verdict::unknown);
  EXPECT_EQ(found.checks.back().name, "search");
  EXPECT_FALSE(found.checks.back().passed());
}

}  // namespace
}  // namespace shiftback

// LOCA's own stepper takes a FitzHugh-Nagumo pulse round its fold, and LOCA's eigensolver shows
// that it is then unstable. shiftback gives just the group. At the end, its own routines do the
// same.

#include <shiftback/loca/wave_group.hpp>
#include <shiftback/shiftback.hpp>

#include <LOCA.H>
#include <LOCA_Eigensolver_AbstractStrategy.H>
#include <LOCA_Parameter_SublistParser.H>

#include <cstdio>

namespace {

using namespace shiftback;

constexpr Grid grid{500, 0.5};

/// Explicit finite differences, between no-flux walls.
void step(const Parameters& parameters, ConstSpan before, Span after) {
  constexpr double dt = 0.05;
  const double eps = parameters["eps"];
  const Index sites = std::ssize(before) / 2;
  Vector now(before.begin(), before.end());
  for (int count = 0; count < 10; ++count) {
    for (Index i = 0; i < sites; ++i) {
      const double u = now[i];
      const double v = now[sites + i];
      const double bend = now[std::max<Index>(i - 1, 0)] - 2 * u + now[std::min(i + 1, sites - 1)];
      after[i] = u + dt * (bend / (grid.dx * grid.dx) + u * (1 - u) * (u - 0.1) - v);
      after[sites + i] = v + dt * eps * (u - v);
    }
    now.assign(after.begin(), after.end());
  }
}

Teuchos::RCP<Teuchos::ParameterList> settings_from(double eps) {
  auto all = Teuchos::parameterList();
  all->sublist("NOX").sublist("Printing").set("Output Information", 0);
  auto& loca = all->sublist("LOCA");
  loca.sublist("Stepper")
      .set("Continuation Method", "Arc Length")
      .set("Continuation Parameter", "eps")
      .set("Initial Value", eps)
      .set("Min Value", 0.99 * eps)
      .set("Max Value", 0.02)
      .set("Max Steps", 500);
  loca.sublist("Stepper")
      .sublist("Eigensolver")
      .set("Method", "Anasazi")
      .set("Operator", "Shift-Invert")
      .set("Shift", 0.1)
      .set("Num Eigenvalues", 1)
      .set("Verbosity", 0);
  loca.sublist("Predictor").set("Method", "Secant");
  loca.sublist("Step Size").set("Initial Step Size", 2e-5).set("Max Step Size", 5e-5);
  return all;
}

/// The top of the parabola through the three points around the largest eps.
double fold_of(const std::vector<Wave>& waves) {
  const auto eps = [](const Wave& wave) { return wave.parameters["eps"]; };
  const auto top = std::ranges::max_element(waves.begin() + 1, waves.end() - 1, {}, eps);
  const auto slope = [&](const Wave& other) {
    return (eps(other) - eps(*top)) / (other.speed - top->speed);
  };
  const double bend = (slope(top[1]) - slope(top[-1])) / (top[1].speed - top[-1].speed);
  const double rise = slope(top[1]) - bend * (top[1].speed - top->speed);
  return eps(*top) - rise * rise / (4 * bend);
}

}  // namespace

int main() try {
  const WaveProblem problem(coarse_stepper({.grid = grid,
                                            .fields = {{"u"}, {"v", false}},
                                            .parameters = {{"eps", 0.009}},
                                            .duration = 0.5,
                                            .takes_any_length = true},
                                           step),
                            {.speed = Speed::free(), .settle = 300});
  const Wave start =
      solve(problem, problem.layout().sample({[](double x) { return x < 20 ? 1.0 : 0.0; },
                                              [](double /*x*/) { return 0.0; }}));

  const auto settings = settings_from(start.parameters["eps"]);
  const auto global_data = LOCA::createGlobalData(settings);
  std::vector<Wave> waves;
  const auto group = Teuchos::rcp(new WaveGroup(global_data, problem, start, {"eps"},
                                                [&](const Wave& wave) { waves.push_back(wave); }));
  const auto converged = Teuchos::rcp(new NOX::StatusTest::Combo(
      NOX::StatusTest::Combo::OR, Teuchos::rcp(new NOX::StatusTest::NormF(1e-10)),
      Teuchos::rcp(new NOX::StatusTest::MaxIters(8))));
  LOCA::Stepper stepper(global_data, group, converged, settings);
  if (stepper.run() != LOCA::Abstract::Iterator::Finished) return 1;

  Teuchos::RCP<std::vector<double>> real;
  Teuchos::RCP<std::vector<double>> imaginary;
  Teuchos::RCP<NOX::Abstract::MultiVector> real_vectors;
  Teuchos::RCP<NOX::Abstract::MultiVector> imaginary_vectors;
  WaveGroup slow(global_data, problem, waves.back(), {"eps"});
  global_data->locaFactory
      ->createEigensolverStrategy(global_data->parsedParams,
                                  global_data->parsedParams->getSublist("Eigensolver"))
      ->computeEigenvalues(slow, real, imaginary, real_vectors, imaginary_vectors);
  // It is the rate (multiplier - 1) / duration.
  std::printf("LOCA: fold %.8f, rate %.6f\n", fold_of(waves),
              std::log1p(0.5 * real->front()) / 0.5);
  LOCA::destroyGlobalData(global_data);

  const auto branch =
      follow(problem, start, {.parameter = "eps", .to = 0.02, .stop_at = {PointType::fold}});
  std::printf("shiftback: fold %.8f, rate %.6f\n", branch.back().wave.parameters["eps"],
              stability(problem, waves.back()).point_rates().front().real());
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}

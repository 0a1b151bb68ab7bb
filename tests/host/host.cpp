// A program that uses Belos, Anasazi and NOX on their abstract interfaces, as shiftback does
// within.

#include <shiftback/shiftback.hpp>

#include <NOX.H>
#include <AnasaziBasicOrthoManager.hpp>
#include <AnasaziBlockKrylovSchur.hpp>
#include <AnasaziMultiVec.hpp>
#include <AnasaziOperator.hpp>
#include <AnasaziStatusTest.hpp>
#include <BelosBlockGmresSolMgr.hpp>
#include <BelosMultiVec.hpp>
#include <BelosOperator.hpp>

#include <cstdio>

template class Anasazi::BlockKrylovSchur<double, Anasazi::MultiVec<double>,
                                         Anasazi::Operator<double>>;

int main() try {
  using namespace shiftback;
  Belos::BlockGmresSolMgr<double, Belos::MultiVec<double>, Belos::Operator<double>> own_solver;
  own_solver.setParameters(Teuchos::parameterList());
  const Anasazi::BasicOrthoManager<double, Anasazi::MultiVec<double>, Anasazi::Operator<double>>
      own_ortho;
  const NOX::StatusTest::MaxIters own_test(3);

  const auto step = [](const Parameters& /*parameters*/, ConstSpan u, Span after) {
    for (std::size_t i = 0; i < u.size(); ++i) {
      const double bend = u[i == 0 ? 0 : i - 1] - 2 * u[i] + u[std::min(i + 1, u.size() - 1)];
      after[i] = u[i] + 0.01 * (25 * bend + u[i] * (1 - u[i]) * (u[i] - 0.25));
    }
  };
  const WaveProblem problem(
      coarse_stepper({.grid = {200, 0.2}, .fields = {{"u"}}, .duration = 0.01}, step));
  const Wave wave = solve(
      problem, problem.layout().sample({[](double x) { return 1 / (1 + std::exp(x - 20)); }}));
  const bool is_stable = stability(problem, wave).verdict == Verdict::stable;

  const auto own_timers = own_solver.getTimers();
  std::printf("speed %.3f, stable %d, own timer calls %d\n", wave.speed, is_stable ? 1 : 0,
              own_timers.front()->numCalls());
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}

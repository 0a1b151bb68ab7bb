#include <shiftback/diagnosis/solver_study.hpp>

#include <shiftback/kind/wave_kind.hpp>
#include <shiftback/solver/gmres.hpp>

namespace shiftback {
namespace {

/// The equations of a problem at a wave, with a preconditioner even if the problem asks for none.
struct Linearised {
  Linearised(WaveProblem problem, const Wave& wave)
      : equations(equations_for(with_preconditioner(std::move(problem)), wave)),
        at(equations.evaluate(equations.point_of(wave))),
        jacobian([this](ConstSpan in, Span out) { at->apply_jacobian(in, out); }),
        inverse(at->preconditioner({})) {}

  static WaveProblem with_preconditioner(WaveProblem problem) {
    auto& choice = problem.solver.preconditioner;
    if (choice == Preconditioner::none) choice = Preconditioner::pde;
    return problem;
  }

  WaveEquations equations;
  std::shared_ptr<const Evaluation> at;
  LinearMap jacobian;
  LinearMap inverse;
};

}  // namespace

GmresHistories study_gmres(const WaveProblem& problem, const Wave& start, Observer& observer) {
  const Linearised system(problem, start);
  Gmres gmres;
  const auto history = [&](const LinearMap& preconditioner) {
    Vector solution(system.at->residual().size());
    auto outcome = gmres.solve(system.at->space(), system.jacobian, preconditioner,
                               system.at->residual(), solution, 1e-10, 300);
    observer.linear_solve(outcome.iterations);
    return std::move(outcome.history);
  };
  return {history(system.inverse), history({})};
}

MatrixSpectra study_matrices(const WaveProblem& problem, const Wave& wave, Observer& observer) {
  const Linearised system(problem, wave);
  const Index size = std::ssize(system.at->residual());
  const double duration = problem.stepper->duration();
  const auto spectrum = [&](const LinearMap& map, double done) {
    observer.progress(done);
    return eigenvalues(matrix_of(map, size));
  };
  MatrixSpectra spectra;
  spectra.jacobian = spectrum(system.jacobian, 0);
  for (Complex& value : spectra.jacobian) value *= duration;
  spectra.preconditioner = spectrum(system.inverse, 1 / 3.0);
  for (Complex& value : spectra.preconditioner) value = duration / value;
  Vector between(size);
  spectra.preconditioned = spectrum(
      [&](ConstSpan in, Span out) {
        system.jacobian(in, between);
        system.inverse(between, out);
      },
      2 / 3.0);
  return spectra;
}

Clustering clustering_of(const std::vector<Complex>& values) {
  const auto [least, largest] =
      std::ranges::minmax(values, {}, [](Complex z) { return std::abs(z); });
  const auto near_one =
      std::ranges::count_if(values, [](Complex z) { return std::abs(z - 1.0) < 0.2; });
  return {std::abs(least), std::abs(largest), near_one / static_cast<double>(values.size())};
}

}  // namespace shiftback

#include "commands.hpp"
#include "run.hpp"

#include <shiftback/diagnosis/solver_study.hpp>
#include <shiftback/file/table.hpp>
#include <shiftback/lattice/lattice_stepper.hpp>
#include <shiftback/lattice/lifting_study.hpp>
#include <shiftback/lattice/relaxation.hpp>
#include <shiftback/problem/scales.hpp>
#include <shiftback/wave/solve.hpp>

#include <fmt/format.h>

namespace shiftback {
namespace {

/// Stores columns of any lengths beside a count from zero.
void store_history(Run& run, const std::string& stem, const std::vector<std::string>& names,
                   std::vector<ConstSpan> columns) {
  Vector counts(std::ranges::max(columns, {}, &ConstSpan::size).size());
  std::iota(counts.begin(), counts.end(), 0);
  columns.insert(columns.begin(), counts);
  write_file(run.directory() / (stem + ".csv"), format_table(names, columns));
}

Json newton_part(Run& run) {
  const Vector& residuals = run.newton_residuals();
  store_history(run, "newton", {"step", "residual"}, {residuals});
  run.terminal().say(fmt::format("\nNewton's residuals: {:.1e}", fmt::join(residuals, "  ")));
  return {{"residuals", residuals}};
}

Json gmres_part(Run& run, Wave start) {
  start.state = run.given().guess;
  const auto histories = study_gmres(run.problem(), start, run);
  store_history(run, "gmres", {"iteration", "preconditioned", "plain"},
                {histories.preconditioned, histories.plain});
  run.terminal().say("\nGMRES at the guess    iterations      residual");
  for (const auto& [name, history] : {std::pair{"preconditioned", &histories.preconditioned},
                                      std::pair{"plain", &histories.plain}}) {
    run.terminal().say(
        fmt::format("{:18} {:13} {:13.1e}", name, history->size() - 1, history->back()));
  }
  return {{"preconditioned", histories.preconditioned}, {"plain", histories.plain}};
}

Json lifting_part(Run& run, const Wave& wave) {
  const Model& model = run.given().model;
  double expected = 0;
  for (const double omega : relaxation_rates(model, wave.parameters))
    expected = std::max(expected, std::abs(1 - omega));
  const int steps = 2 * default_step_counts(model, {wave.parameters}).steps;
  run.terminal().say(fmt::format("\n{:18} {:>13} {:>13} {:>13} {:>13}", "lifting", "first error",
                                 "last error", "levels after", "decay rate"));

  Json json{{"expected_decay_rate", expected}};
  std::vector<std::string> names{"step"};
  std::vector<Vector> errors;
  for (const auto& [name, lifting] :
       {std::pair{"weighted", Lifting::weighted}, std::pair{"slaving", Lifting::slaving},
        std::pair{"constrained-runs", Lifting::constrained_runs}}) {
    CoarseSettings settings = run.coarse();
    settings.lifting = lifting;
    LiftingError history = study_lifting(model, wave.parameters, wave.state, settings, steps);
    run.terminal().say(fmt::format("{:18} {:13.2e} {:13.2e} {:13} {:13.4f}", name,
                                   history.errors.front(), history.errors.back(),
                                   history.steps_to_level, history.decay_rate));
    json[name] = {{"decay_rate", history.decay_rate},
                  {"steps_to_level", history.steps_to_level},
                  {"errors", history.errors}};
    names.emplace_back(name);
    errors.push_back(std::move(history.errors));
  }
  run.terminal().say(fmt::format("{:60} {:13.4f}", "|1 - omega|", expected));
  store_history(run, "lifting", names, {errors.begin(), errors.end()});
  return json;
}

Json matrices_part(Run& run, const Wave& wave) {
  const MatrixSpectra spectra = study_matrices(run.problem(), wave, run);
  run.terminal().say(fmt::format("\n{:18} {:>13} {:>13} {:>13}", "eigenvalues of", "least |z|",
                                 "largest |z|", "within 0.2 of 1"));
  Json json;
  std::vector<std::string> names;
  std::vector<Vector> columns;
  for (const auto& [name, values] :
       {std::pair{"A", &spectra.jacobian}, std::pair{"M", &spectra.preconditioner},
        std::pair{"MinvA", &spectra.preconditioned}}) {
    const auto [least, largest] =
        std::ranges::minmax(*values, {}, [](Complex z) { return std::abs(z); });
    const double clustered =
        std::ranges::count_if(*values, [](Complex z) { return std::abs(z - 1.0) < 0.2; }) /
        static_cast<double>(values->size());
    run.terminal().say(fmt::format("{:18} {:13.3g} {:13.3g} {:14.1f}%", name, std::abs(least),
                                   std::abs(largest), 100 * clustered));
    json[name] = {
        {"least", std::abs(least)}, {"largest", std::abs(largest)}, {"share_near_one", clustered}};
    auto [real, imaginary] = parts_of(*values);
    names.insert(names.end(), {fmt::format("{}_re", name), fmt::format("{}_im", name)});
    columns.insert(columns.end(), {std::move(real), std::move(imaginary)});
  }
  write_file(run.directory() / "matrices.csv",
             format_table(names, {columns.begin(), columns.end()}));
  return json;
}

/// Solves again with twice the step counts, and advises on them.
void counts_part(Run& run, const Wave& wave, Json& diagnosis) {
  const CoarseSettings used = run.coarse();
  WaveProblem doubled = run.problem();
  doubled.stepper = std::make_shared<LatticeStepper>(
      run.given().model, wave.parameters,
      CoarseSettings{used.lifting, 2 * used.steps, 2 * used.lifting_steps});
  doubled.wave.settle = 0;
  doubled.wave.speed_guess = wave.speed;
  const Wave again = solve(doubled, wave.state);
  const double speed_change = again.speed - wave.speed;
  const double profile_change =
      relative_size(doubled.layout(), difference(again.state, wave.state), doubled.scales().fields);
  diagnosis["doubled"] = {{"speed_change", speed_change}, {"profile_change", profile_change}};

  const CoarseSettings needed = default_step_counts(run.given().model, {wave.parameters});
  const bool suffice =
      profile_change < 1e-4 &&
      std::abs(speed_change) <= 1e-4 * std::abs(wave.speed) + run.problem().solver.tolerance;
  const std::string advice =
      suffice ? "The step counts suffice."
      : used.lifting != Lifting::constrained_runs
          ? R"(The lifting leaves an error; set coarse.lifting = "constrained-runs".)"
          : fmt::format("If that matters, raise coarse.steps to {} and coarse.lifting_steps to {}.",
                        std::max(needed.steps, 2 * used.steps),
                        std::max(needed.lifting_steps, 2 * used.lifting_steps));
  diagnosis["advice"] = advice;
  run.terminal().say(fmt::format(
      "\nDoubling the {} steps and {} constrained runs changes the speed by {:.1e}, and the "
      "profile by {:.1e} of its range.\n{}",
      used.steps, used.lifting_steps, speed_change, profile_change, advice));
}

void diagnose(Run& run, int dense_limit) {
  const Wave wave = solve(run.problem(), run.given().guess, run);
  run.record(wave);
  Json diagnosis;
  diagnosis["newton"] = newton_part(run);
  diagnosis["gmres"] = gmres_part(run, wave);
  if (!run.given().program) diagnosis["lifting"] = lifting_part(run, wave);
  if (const Index unknowns = std::ssize(wave.state) + 1; unknowns <= dense_limit) {
    diagnosis["matrices"] = matrices_part(run, wave);
  } else {
    run.warning(fmt::format("skipped the dense spectra: {} unknowns are more than --dense-limit {}",
                            unknowns, dense_limit));
  }
  if (run.given().program) {
    diagnosis["noise"] = run.problem().stepper->noise();
    run.terminal().say(
        fmt::format("\nThe stepper's noise is {:.1e}. Its lifting and step counts are its own.",
                    run.problem().stepper->noise()));
  } else {
    counts_part(run, wave, diagnosis);
  }
  run.note("diagnosis", diagnosis);
}

}  // namespace

void diagnose_command(CommandLine& line) {
  line.option("dense-limit", "N", "skip the dense spectra above this many unknowns (3000)");
  Run::parse(line, R"(Usage: shiftback diagnose START [options]

Studies the numerics of a case, as tables and figures: the histories of Newton's method and of GMRES,
the error after each lifting, and the spectra of the Jacobian A, the preconditioner M and M^-1 A. It
ends with advice on the step counts.

  shiftback diagnose fisher
)");
  const int dense_limit = line.has("dense-limit") ? line.count("dense-limit") : 3000;
  Run run(line);
  run.check();
  run.carry_out([&] { diagnose(run, dense_limit); });
}

}  // namespace shiftback

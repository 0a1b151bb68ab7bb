#include "commands.hpp"
#include "run.hpp"

#include <shiftback/file/table.hpp>
#include <shiftback/wave/simulate.hpp>

namespace shiftback {
namespace {

void store_track(const std::vector<WaveSimulation::Sample>& track, const Run& run) {
  const Index last = std::ssize(track) - 1;
  if (last == 0) return;
  std::vector<std::string> names{"time", "position", "speed"};
  for (const Field& field : run.problem().layout().fields)
    names.push_back(field.name + "_integral");
  std::vector<Vector> columns(names.size());
  for (Index k = 0; k <= last; ++k) {
    const auto& before = track[std::max<Index>(k - 1, 0)];
    const auto& after = track[std::min(k + 1, last)];
    Vector row{track[k].time, track[k].position,
               (after.position - before.position) / (after.time - before.time)};
    row.insert(row.end(), track[k].integrals.begin(), track[k].integrals.end());
    for (std::size_t j = 0; j < row.size(); ++j) columns[j].push_back(row[j]);
  }
  run.ranks().on_first([&] {
    write_file(run.directory() / "track.csv",
               format_table(names, {columns.begin(), columns.end()}));
  });
}

/// The guess, with its distance from the state ahead stretched by 1 + share.
Vector perturbed(const Run& run, double share) {
  const WaveProblem& problem = run.problem();
  Vector state = run.given().guess;
  add_scaled(state, share,
             difference(state, problem.layout().uniform(problem.ahead(problem.parameters))));
  return state;
}

void simulate(Run& run, double time, double perturbation) {
  WaveSimulation simulation(run.problem(), perturbed(run, perturbation));
  try {
    simulation.run(time, run);
  } catch (const std::exception& error) {
    run.ranks().meet_after_failure(error.what());
    store_track(simulation.track(), run);
    throw;
  }
  store_track(simulation.track(), run);
  for (const std::string& text : simulation.warnings()) run.warning(text);
  run.note("time", simulation.track().back().time);
  run.note("speed_change", simulation.speed_change());
  run.record(simulation.wave());
}

}  // namespace

void simulate_command(CommandLine& line) {
  line.option("time", "T", "how long to simulate")
      .option("perturb", "EPS", "first stretch the distance from the state ahead by 1 + EPS");
  Run::parse(line, R"(Usage: shiftback simulate START --time T [options]

Runs the lattice from the guess, in a window that follows the wave, and measures the speed over the
last quarter of the time. It lifts only once, so it is an independent check on solve.

  shiftback simulate nagumo --time 200
)");
  const double time = line.positive("time");
  const double perturbation = line.optional_number("perturb").value_or(0);
  Run run(line);
  run.carry_out([&] { simulate(run, time, perturbation); });
}

}  // namespace shiftback

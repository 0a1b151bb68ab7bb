#include <shiftback/run/recorded_simulation.hpp>

#include <shiftback/file/table.hpp>
#include <shiftback/kind/wave_kind.hpp>
#include <shiftback/wave/simulate.hpp>

namespace shiftback {
namespace {

void store_track(const std::vector<WaveSimulation::Sample>& track, CaseRecording& run) {
  const Index last = std::ssize(track) - 1;
  if (last == 0) return;
  std::vector<std::string> names{"time", "position", "speed"};
  for (const Field& field : run.setup().problem().layout().fields)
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
  run.store_table("track.csv", format_table(names, {columns.begin(), columns.end()}));
}

/// The guess, with its distance from the state ahead stretched by 1 + share.
Vector perturbed(const CaseProblem& setup, double share) {
  const WaveProblem& problem = setup.problem();
  Vector state = kind_of(problem).adapted(problem, setup.given().guess);
  add_scaled(state, share,
             difference(state, problem.layout().uniform(
                                   problem.stepper->known_state(problem.parameters))));
  return state;
}

}  // namespace

Wave record_simulation(CaseRecording& run, double time, double perturbation) {
  WaveSimulation simulation(run.setup().problem(), perturbed(run.setup(), perturbation));
  try {
    simulation.run(time, run);
  } catch (const std::exception& error) {
    run.setup().ranks().meet_after_failure(error.what());
    store_track(simulation.track(), run);
    throw;
  }
  store_track(simulation.track(), run);
  for (const std::string& text : simulation.warnings()) run.warning(text);
  run.note("time", simulation.track().back().time);
  run.note("speed_change", simulation.speed_change());
  Wave wave = simulation.wave();
  const WaveProblem& problem = run.setup().problem();
  wave.checks = kind_of(problem).checks(problem, wave, false);
  return wave;
}

}  // namespace shiftback

#include <shiftback/run/recorded_simulation.hpp>

#include <shiftback/file/table.hpp>
#include <shiftback/kind/modulated_wave.hpp>
#include <shiftback/kind/wave_kind.hpp>
#include <shiftback/map/oscillation.hpp>
#include <shiftback/mesh/limit.hpp>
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

/// The same simulation on a longer domain and on two finer lattices. What is left of its transient
/// counts as an error too.
Wave in_limit(CaseRecording& run, const Vector& start, double time, Wave wave, double transient) {
  const WaveProblem& problem = run.setup().problem();
  bool is_always_modulated = true;
  const auto simulate = [&](const Move& move) {
    const WaveProblem other = problem.on(move.mesh);
    WaveSimulation simulation(
        other, moved_state(problem, other, start, move.offset,
                           problem.stepper->given_state(problem.parameters, Side::right)));
    simulation.run(time, run);
    Wave there = simulation.wave();
    is_always_modulated = is_always_modulated && there.modulation;
    return BranchPoint{.wave = with_oscillation(other, std::move(there))};
  };
  BranchPoint point{.type = PointType::end, .wave = std::move(wave)};
  for (const Warning& warning :
       ContinuumLimit().extrapolate(problem, point, simulate, {.most_meshes = 3}))
    run.warning(warning.text);
  point.wave.extrapolation.value().speed_error.value() += std::abs(transient);
  if (point.wave.modulation && !is_always_modulated) {
    point.wave.modulation.reset();
    run.warning(
        "the wave settles on an oscillation, but not on every lattice, so no period is given; "
        "simulate for longer");
  }
  return std::move(point.wave);
}

}  // namespace

Wave record_simulation(CaseRecording& run, double time, double perturbation) {
  const Vector start = perturbed(run.setup(), perturbation);
  WaveSimulation simulation(run.setup().problem(), start);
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
  run.store_table("space-time.csv", format_space_time(simulation.space_time()));
  const WaveProblem& problem = run.setup().problem();
  Wave wave = with_oscillation(problem, simulation.wave());
  wave.checks = kind_in_space(problem).checks(problem, at_frame(wave, 0), false);
  if (!problem.adaptation.accuracy || problem.stepper->is_random()) return wave;
  return in_limit(run, start, time, std::move(wave), simulation.speed_change());
}

}  // namespace shiftback

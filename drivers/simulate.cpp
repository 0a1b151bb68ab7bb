#include "commands.hpp"
#include "run.hpp"

#include <shiftback/io/table.hpp>
#include <shiftback/wave/simulate.hpp>

namespace shiftback {
namespace {

void store_track(const std::vector<WaveSimulation::Sample>& track, const Path& directory) {
  const Index last = std::ssize(track) - 1;
  if (last == 0) return;
  Vector times;
  Vector positions;
  Vector speeds;
  for (Index k = 0; k <= last; ++k) {
    const auto& before = track[std::max<Index>(k - 1, 0)];
    const auto& after = track[std::min(k + 1, last)];
    times.push_back(track[k].time);
    positions.push_back(track[k].position);
    speeds.push_back((after.position - before.position) / (after.time - before.time));
  }
  write_file(directory / "track.csv",
             format_table({"time", "position", "speed"}, {times, positions, speeds}));
}

void simulate(Run& run, double time) {
  WaveSimulation simulation(run.problem(), run.given().guess);
  try {
    simulation.run(time, run);
  } catch (...) {
    store_track(simulation.track(), run.directory());
    throw;
  }
  store_track(simulation.track(), run.directory());
  for (const std::string& text : simulation.warnings()) run.warning(text);
  run.extras()["time"] = simulation.track().back().time;
  run.extras()["speed_change"] = simulation.speed_change();
  run.record(simulation.wave());
}

}  // namespace

void simulate_command(CommandLine& line) {
  line.option("time", "T", "how long to simulate");
  Run::parse(line, R"(Usage: shiftback simulate START --time T [options]

Runs the lattice from the guess, in a window that follows the wave, and measures the speed over the
last quarter of the time. It lifts only once, so it is an independent check on solve.

  shiftback simulate nagumo --time 200
)");
  const double time = line.positive("time");
  Run run(line);
  run.carry_out([&] { simulate(run, time); });
}

}  // namespace shiftback

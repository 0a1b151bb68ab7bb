#include "commands.hpp"
#include "run.hpp"

#include <shiftback/run/recorded_simulation.hpp>

namespace shiftback {

void simulate_command(CommandLine& line) {
  line.option("time", "T", "how long to simulate")
      .option("perturb", "EPS", "first stretch the distance from the state ahead by 1 + EPS");
  Run::parse(line, R"(Usage: shiftback simulate START --time T [options]

Runs the lattice from the guess, in a window that follows the wave, and measures the speed over the
last quarter of the time. It lifts only once, so it is an independent check on solve. A wave that
has settled on an oscillation gets its period too.

  shiftback simulate nagumo --time 200
)");
  const double time = line.positive("time");
  const double perturbation = line.optional_number("perturb").value_or(0);
  const CaseProblem setup = Run::load(line);
  Run run(line, setup);
  run.carry_out([&] { run.show_and_record(record_simulation(run, time, perturbation)); });
}

}  // namespace shiftback

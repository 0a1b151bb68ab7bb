#include "commands.hpp"
#include "run.hpp"

#include <shiftback/wave/solve.hpp>

namespace shiftback {

void solve_command(CommandLine& line) {
  Run::parse(line, R"(Usage: shiftback solve START [options]

Finds the travelling wave near the guess of a case, by Newton's method on the shift-back map.

  shiftback solve fisher
  shiftback solve fisher --set speed=1 --set lattice.length=30 -o fast
)");
  Run run(line);
  run.check();
  run.carry_out([&] { run.record(solve(run.problem(), run.given().guess, run)); });
}

}  // namespace shiftback

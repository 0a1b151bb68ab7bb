#include "commands.hpp"
#include "run.hpp"
#include "stability_options.hpp"

#include <shiftback/wave/solve.hpp>

namespace shiftback {

void stability_command(CommandLine& line) {
  add_stability_options(line);
  Run::parse(line, R"(Usage: shiftback stability START [options]

Solves for the wave, finds its rightmost eigenvalues and the spectra of the states ahead and behind,
and gives a verdict: stable, convectively-unstable, marginal, unstable or unknown.

  shiftback stability nagumo --set a=0.5
  shiftback stability runs/fhn-pulse-eps:last --count 4
)");
  const StabilityOptions options = stability_options(line);
  const CaseProblem setup = Run::load(line);
  setup.check();
  Run run(line, setup);
  run.carry_out([&] {
    const Wave wave = solve(setup.problem(), setup.given().guess, run);
    run.show_and_record(wave, stability(setup.problem(), wave, options, run));
  });
}

}  // namespace shiftback

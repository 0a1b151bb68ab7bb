// Times a coarse step of the Fisher case file, and a Jacobian product, against a hand-written loop.

#include "plain_loop.hpp"

#include <shiftback/case/case.hpp>
#include <shiftback/lattice/lattice_stepper.hpp>

#include <fmt/format.h>

#include <chrono>

namespace {

using namespace shiftback;

/// The least of several times, taken in turn so that all suffer the same disturbances.
Vector fastest(const std::vector<std::function<void()>>& jobs, int rounds) {
  Vector best(jobs.size(), HUGE_VAL);
  for (int round = 0; round < rounds; ++round) {
    for (std::size_t k = 0; k < jobs.size(); ++k) {
      jobs[k]();  // to warm the caches
      const auto began = std::chrono::steady_clock::now();
      jobs[k]();
      best[k] = std::min(
          best[k], std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count());
    }
  }
  return best;
}

void compare(Index sites, int rounds, double target) {
  CaseDocument document = CaseDocument::read(SHIFTBACK_SOURCE_DIR "/data/fisher.toml");
  document.assign(fmt::format("lattice.length={}*0.025", sites));
  document.assign(
      "u.guess=1/(1 + exp(20*(x/length - 0.5)))");  // no subnormal tail to slow the baseline
  const Case given = read_case(document);
  LatticeStepper stepper(given.model, given.parameters, {.steps = 15, .lifting_steps = 10});
  PlainLoop plain(sites, 2 / 1.48, 0.001);
  Vector ours(sites);
  Vector theirs(sites);
  Vector product(sites);
  const LinearMap jacobian = stepper.linearize(given.parameters, given.guess, ours);
  const Vector times = fastest({[&] { plain.advance(given.guess, theirs, 10, 15); },
                                [&] { stepper.advance(given.parameters, given.guess, ours); },
                                [&] { jacobian(given.guess, product); }},
                               rounds);
  if (max_norm(difference(ours, theirs)) > 1e-13)
    throw std::logic_error("the baseline computes something else");
  fmt::print("{:58}{:8.2f}   at most {} (the loop: {:.2f} ns per site and step)\n",
             fmt::format("coarse step / plain loop, N = {}", sites), times[1] / times[0], target,
             1e9 * times[0] / (25.0 * sites));
  fmt::print("{:58}{:8.2f}   at most 1.5\n",
             fmt::format("Jacobian product / coarse step, N = {}", sites), times[2] / times[1]);
}

}  // namespace

int main() try {
  std::printf("instruction set: %s\n", kernels::instruction_set());
  compare(2600, 2000, 1.5);
  compare(4'000'000, 3, 0.5);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}

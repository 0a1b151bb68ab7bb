// A chain of damped masses in a double-well potential, coupled by springs:
//   mass u'' + u' = stiffness (u[i-1] - 2 u[i] + u[i+1]) / dx^2 + u (1 - u)(u - a).
// A front flips the masses from the well at 0 to the one at 1. Its speed is that of the positions
// alone, because the damping slaves the velocities to them.

#include <shiftback/shiftback.hpp>

#include <cstdio>

namespace {

constexpr shiftback::Grid grid{.sites = 300, .dx = 0.05};
constexpr double mass = 0.02;
constexpr double dt = 0.01;

struct Chain {
  shiftback::Vector position = shiftback::Vector(grid.sites);
  shiftback::Vector velocity = shiftback::Vector(grid.sites);
};

void step(const shiftback::Parameters& parameters, Chain& chain) {
  const double coupling = parameters["stiffness"] / (grid.dx * grid.dx);
  const double a = parameters["a"];
  auto& [u, v] = chain;
  for (shiftback::Index i = 0; i < grid.sites; ++i) {
    const double bend = u[grid.mirrored(i - 1)] - 2 * u[i] + u[grid.mirrored(i + 1)];
    v[i] += dt / mass * (coupling * bend + u[i] * (1 - u[i]) * (u[i] - a) - v[i]);
  }
  shiftback::add_scaled(u, dt, v);
}

void follow_the_front() {
  const auto stepper = shiftback::lifted_stepper<Chain>(
      {.grid = grid,
       .fields = {{"u"}},
       .parameters = {{"stiffness", 0.1}, {"a", 0.25}},
       .duration = dt},
      {.step = step,
       .restrict_to_fields =
           [](const Chain& chain, shiftback::Span u) {
             std::ranges::copy(chain.position, u.begin());
           },
       .reset = [](shiftback::ConstSpan u,
                   Chain& chain) { chain.position.assign(u.begin(), u.end()); },
       .lifting_steps = 15});

  const auto problem = shiftback::WaveProblem{stepper, {.speed = shiftback::Speed::free()}};
  const auto guess =
      problem.layout().sample({[](double x) { return 1 / (1 + std::exp(2 * (x - 7.5))); }});
  const auto wave = shiftback::solve(problem, guess);
  std::printf("speed %.5f: %s\n", wave.speed, shiftback::stability(problem, wave).reason.c_str());

  shiftback::Recording run(problem, "chain-run", {.name = "chain", .varied = "a", .replace = true});
  shiftback::follow(problem, wave, {.parameter = "a", .to = 0.75}, run);
  run.finish();
  std::printf("speed %.5f at a = 0.75; see chain-run/branch.svg\n", run.last()->wave.speed);
}

}  // namespace

int main() try { follow_the_front(); } catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}

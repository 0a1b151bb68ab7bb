#pragma once

#include "support/cases.hpp"

#include <shiftback/problem/problem.hpp>

namespace shiftback {

inline WaveProblem problem_of(const Case& given) {
  return WaveProblem(stepper_of(given), given.wave, given.solver);
}

/// Nagumo's equation by explicit finite differences: a stepper with nothing but `advance`.
class PlainNagumo : public CoarseStepper {
 public:
  PlainNagumo() : CoarseStepper({{240, 0.05}, {{"u"}}, {{"a", 0.25}}, steps * dt}) {}

  void advance(const Parameters& parameters, ConstSpan before, Span after) override {
    const Grid& grid = layout().grid;
    const double a = parameters["a"];
    Vector u(before.begin(), before.end());
    for (int step = 0; step < steps; ++step) {
      for (Index i = 0; i < grid.sites; ++i) {
        const double bend = u[grid.mirrored(i - 1)] - 2 * u[i] + u[grid.mirrored(i + 1)];
        after[i] = u[i] + dt * (0.1 * bend / (grid.dx * grid.dx) + u[i] * (1 - u[i]) * (u[i] - a));
      }
      u.assign(after.begin(), after.end());
    }
  }

  static WaveProblem problem(
      std::shared_ptr<PlainNagumo> stepper = std::make_shared<PlainNagumo>()) {
    return WaveProblem(std::move(stepper));
  }

  static Vector guess() {
    Vector u(240);
    for (Index i = 0; i < 240; ++i) u[i] = 1 / (1 + std::exp(0.075 * (i - 120)));
    return u;
  }

  static double exact_speed(double a) { return std::sqrt(0.2) * (0.5 - a); }

 private:
  static constexpr int steps = 100;
  static constexpr double dt = 0.002;
};

}  // namespace shiftback

#include <shiftback/far/far_field_check.hpp>

#include <shiftback/coarse/differences.hpp>
#include <shiftback/coarse/noise.hpp>
#include <shiftback/problem/scales.hpp>

#include <fmt/format.h>

namespace shiftback {

Check far_field_check(const WaveProblem& problem, const Parameters& parameters, ConstSpan values,
                      Side side, double wave_number) {
  constexpr double length_over_noise = 1e4;
  constexpr double error_of_test = 5 / length_over_noise;
  constexpr double largest_share_of_rate = 0.01;
  CoarseStepper& stepper = *problem.stepper;
  const Layout& layout = stepper.layout();
  const Dispersion dispersion = problem.dispersion(parameters, values);
  const Index middle = layout.grid.sites / 2;
  const double angle = std::min(wave_number * layout.grid.dx, 1.0);
  const auto mode = [&](Index f, Index site) {
    return std::cos(angle * (site - middle) + f + 0.5);
  };
  Vector direction;
  for (Index f = 0; f < layout.field_count(); ++f) {
    for (Index site = 0; site < layout.grid.sites; ++site)
      direction.push_back(dispersion.units[f] * mode(f, site));
  }
  const Vector state = layout.uniform(values);
  DifferenceQuotients quotients(stepper, parameters, state,
                                stepper.advance_all(parameters, {state}).front(),
                                CoarseStepper::Differences::central);
  quotients.set_length(std::min(length_over_noise * stepper.noise(), std::cbrt(stepper.noise())));
  Vector misfits = layout.values_at(quotients.products({direction}).front(), middle);
  for (Index to = 0; to < layout.field_count(); ++to) {
    misfits[to] /= dispersion.units[to];
    for (Index k = -dispersion.reach(); k <= dispersion.reach(); ++k) {
      for (Index from = 0; from < layout.field_count(); ++from)
        misfits[to] -=
            dispersion.couplings[dispersion.reach() + k](to, from) * mode(from, middle + k);
    }
  }
  const double misfit = std::max(max_norm(misfits) - error_of_test - 10 * dispersion.error, 0.0);
  return {"far field", misfit / std::min(stepper.duration() * problem.scales().rate, 1.0),
          largest_share_of_rate,
          fmt::format("the stepper does not treat all small disturbances of the state {} alike, so "
                      "their rates and their critical speed are uncertain",
                      key_of(side)),
          "See whether it has a cut-off or a threshold there, or a coupling over the whole domain"};
}

void require_uniform_medium(const WaveProblem& problem, ConstSpan values) {
  constexpr double least_roughness = 1e-9;
  CoarseStepper& stepper = *problem.stepper;
  const Layout& layout = stepper.layout();
  const Vector image = stepper.advance_all(problem.parameters, {layout.uniform(values)}).front();
  for (Index f = 0; f < layout.field_count(); ++f) {
    const double roughness = white_noise(layout.field(image, f)) / problem.scales().sizes[f];
    // What a drift piles up at the walls may ring through the whole domain.
    if (roughness > least_roughness + 100 * stepper.noise() &&
        !problem.dispersion(problem.parameters, values).rings)
      throw rough_stepper("makes a uniform state rough");
  }
}

}  // namespace shiftback

#include <shiftback/kind/simulation_check.hpp>

#include <shiftback/kind/sharp_edge.hpp>
#include <shiftback/kind/speed_estimate.hpp>
#include <shiftback/map/shift.hpp>
#include <shiftback/map/shift_back_map.hpp>
#include <shiftback/neutral/invariances.hpp>
#include <shiftback/result/measures.hpp>

#include <fmt/format.h>

#include <numbers>

namespace shiftback {
namespace {

/// Beyond this share, a speed is not a rough value but a wrong one.
constexpr double largest_mismatch = 0.05;

/// After one coarse step, in which the lifting is forgotten, and after two.
std::array<Vector, 2> two_steps(WaveProblem problem, const Wave& wave, ConstSpan start,
                                const Domain& domain) {
  problem.parameters = wave.parameters;
  const auto simulation = problem.simulation(start, domain);
  std::array<Vector, 2> states;
  for (Vector& state : states) {
    for (long step = std::lround(problem.stepper->duration() / simulation->time_step()); step > 0;
         --step)
      simulation->step();
    const ConstSpan fields = simulation->fields();
    problem.layout().require_finite(fields);
    state.assign(fields.begin(), fields.end());
  }
  return states;
}

/// What a translation by `distance` leaves unexplained between two states, as the distance that
/// would change them as much. The margins do not count.
double deformation(const WaveProblem& problem, ConstSpan first, ConstSpan second, double distance,
                   Index margin) {
  const Layout& layout = problem.layout();
  Vector buffer;
  Vector change(layout.size());
  shift_stencil(ShiftMethod::high_order, distance / layout.grid.dx)
      .apply(layout, free_ends(problem), layout.window(), layout.widened(second, buffer), change);
  add_scaled(change, -1, first);
  layout.clear_ends(change, margin);
  Vector slope = layout.slope_of(first);
  const Vector weights = reciprocals(field_scales(problem, first));
  for (Vector* state : {&change, &slope}) scale_fields(layout, *state, weights);
  return layout.space().norm(change) / layout.space().norm(slope);
}

/// How far a front has moved, by the integral of a field; none if that is much the same at both
/// ends.
std::optional<double> swept_distance(const WaveProblem& problem, ConstSpan first, ConstSpan second,
                                     Index f) {
  const Layout& layout = problem.layout();
  const Measures field = measure(layout, first)[f];
  if (std::abs(field.behind - field.ahead) < field.range() / 2) return std::nullopt;
  return field_means(layout, difference(second, first))[f] * layout.grid.length() /
         (field.behind - field.ahead);
}

std::string cure_of_mismatch(const WaveProblem& problem) {
  if (problem.wave.shift == ShiftMethod::euler) return R"(Set coarse.shift = "high-order")";
  if (!problem.stepper->is_linearization_exact())
    return "Lower lattice.dx, or lengthen the stepper's duration";
  return "Halve lattice.dx, with lattice.dt such that omega is near 1; if the lifting or its "
         "counts are set, leave them to the program";
}

}  // namespace

Check speed_in_simulation(const WaveProblem& problem, const Wave& wave) {
  const Layout& layout = problem.layout();
  const Domain domain = free_ends(problem);
  const double duration = problem.stepper->duration();
  // It starts a step back as well, so that it never gets far from the wave.
  const double sites = std::round(wave.speed * duration / layout.grid.dx) + 0.5;
  Vector buffer;
  Vector start(layout.size());
  shift_stencil(ShiftMethod::high_order, sites)
      .apply(layout, domain, layout.window(), layout.widened(wave.state, buffer), start);
  const auto [first, second] = two_steps(problem, wave, start, domain);

  PhaseCondition phase(layout, wave.state, field_scales(problem, wave.state));
  const Front front = front_of(problem, wave.state);
  const Index margin =
      domain.is_ring()
          ? 0
          : std::min({problem.reach(), front.site / 2, (layout.grid.sites - front.site) / 2});
  phase.ignore_ends(layout, wave.state, margin);
  // No lattice resolves a sharp edge, which so moves by jerks, and changes its shape between them.
  const bool is_sharp = has_sharp_edge(problem, wave);
  const auto swept = is_sharp ? swept_distance(problem, first, second, front.field) : std::nullopt;
  const double speed =
      (swept ? *swept
             : displacement(problem, phase, second) - displacement(problem, phase, first)) /
      duration;

  const double noise = 1000 * problem.stepper->noise() * front.width / duration;
  const double pace = std::max(pace_of(problem, wave), noise);
  const double of_speed = std::abs(speed - wave.speed) / pace;
  const double of_shape =
      is_sharp ? 0
               : deformation(problem, first, second, speed * duration, margin) / duration / pace;
  return {"simulation", std::max(of_speed, of_shape), largest_mismatch,
          of_speed > of_shape
              ? fmt::format("the wave of speed {:.6g} moves at {:.6g} in a short simulation",
                            wave.speed, speed)
              : fmt::format("the wave changes its shape in a short simulation, so its speed {:.6g} "
                            "may be off by {:.1g}",
                            wave.speed, of_shape * pace),
          cure_of_mismatch(problem)};
}

Check modulation_in_simulation(const WaveProblem& problem, const Wave& wave, const Frame& frame) {
  const Layout& layout = problem.layout();
  const double duration = problem.stepper->duration();
  const auto& frames = wave.oscillation()->frames;
  const Vector scales = field_scales(problem, wave.state);
  double mismatch = 0;
  double change = 1000 * problem.stepper->noise();
  for (std::size_t k = 0; k < frames.size(); k += frames.size() / 3) {
    const auto [first, second] = two_steps(problem, wave, frames[k], frame.domain);
    Vector image(layout.size());
    ShiftBackMap(problem, wave.parameters, {0, frame.domain}, first, WaveMap::Derivative::none)
        .image(image);
    add_scaled(image, -1, second);
    if (frame.domain.is_open())
      layout.clear_ends(image, std::min(problem.reach(), layout.grid.sites / 4));
    mismatch = std::max(mismatch, relative_size(layout, image, scales));
    change = std::max(change, relative_size(layout, difference(second, first), scales));
  }
  // A small oscillation is measured as the steady state beside it would be.
  change = std::max(change, std::min(duration * problem.scales().rate,
                                     std::numbers::pi * duration / frame.period.value()));
  return {"simulation", mismatch / change, largest_mismatch,
          "the coarse steps change the wave otherwise than a short simulation does",
          cure_of_mismatch(problem)};
}

Check rest_in_simulation(const WaveProblem& problem, const Wave& wave) {
  const Layout& layout = problem.layout();
  const auto [first, second] = two_steps(problem, wave, wave.state, problem.closed_domain());
  const double change =
      relative_size(layout, difference(second, first), field_scales(problem, wave.state, 1));
  const double expected = std::min(problem.stepper->duration() * problem.scales().rate, 1.0) +
                          1000 * problem.stepper->noise();
  return {"simulation", change / expected, largest_mismatch,
          "the steady state changes in a short simulation", cure_of_mismatch(problem)};
}

}  // namespace shiftback

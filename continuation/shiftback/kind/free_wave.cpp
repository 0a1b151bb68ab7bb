#include <shiftback/kind/free_wave.hpp>

#include <shiftback/kind/converge.hpp>

#include <fmt/core.h>

namespace shiftback {

/// Relative to the speed or, for a slow wave, to the speed that the width of its front and the
/// fastest rate of the state ahead suggest.
Vector FreeSpeed::weights(const WaveVariables& at) {
  const double width = front_of(problem(), at.state).width;
  const auto rates =
      problem().stepper->dispersion(at.parameters, problem().ahead(at.parameters)).rates(0);
  double speed = std::abs(at.extras[0]);
  for (Index f = 0; f < layout().field_count(); ++f) {
    speed = std::max(speed, std::abs(rates[f]) * width);
  }
  return {speed > 0 ? 1 / (speed * speed) : 0};
}

void FreeSpeed::describe(const WaveVariables& at, Wave& wave) {
  TravellingClosure::describe(at, wave);
  if (wave.critical_speed && wave.speed > *wave.critical_speed) wave.regime = Regime::pushed;
}

std::unique_ptr<WaveClosure> FreeWave::closure(WaveProblem problem, const Wave& /*wave*/) const {
  return std::make_unique<FreeSpeed>(std::move(problem), steady_spreading);
}

Wave FreeWave::find_from(const WaveProblem& problem, Wave start, Observer& observer) const {
  start.speed = starting_speed(problem, start.state);
  return converge(problem, start, observer);
}

std::optional<std::string> FreeWave::speed_warning(const WaveProblem& /*problem*/,
                                                   const Wave& wave) const {
  if (!wave.critical_speed || wave.regime == Regime::pushed) return std::nullopt;
  return fmt::format(
      "the speed {:.6g} is below the critical speed {:.6g}, so the length of the domain picked "
      R"(it; for a pulled front set wave.speed = "selected")",
      wave.speed, *wave.critical_speed);
}

double starting_speed(const WaveProblem& problem, ConstSpan state) {
  if (problem.wave.speed_guess) return *problem.wave.speed_guess;
  const Layout& layout = problem.layout();
  const Frame at_rest{0, Domain::open(std::vector<Ends>(layout.fields.size()))};
  Vector after(state.size());
  ShiftBackMap(problem, problem.parameters, at_rest, state, ShiftBackMap::Derivative::none)
      .image(after);
  const Vector weights = reciprocals(field_scales(problem, state));
  Vector slope = layout.slope_of(state);
  Vector change = difference(after, state);
  scale_fields(layout, slope, weights);
  scale_fields(layout, change, weights);
  const double along = layout.space().dot(change, slope);
  return -along / (layout.space().dot(slope, slope) * problem.stepper->duration());
}

}  // namespace shiftback

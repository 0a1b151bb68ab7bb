#include <shiftback/branch/wave_curve.hpp>

#include <shiftback/result/measures.hpp>
#include <shiftback/wave/soundness.hpp>

namespace shiftback {
namespace {

/// The width of the front times the fastest rate of the fields in the state ahead.
double natural_speed(const WaveProblem& problem, const Wave& wave) {
  const Layout& layout = problem.layout();
  const Measures front = std::ranges::max(measure(layout, wave.state), {}, &Measures::slope);
  const auto rates =
      problem.stepper->dispersion(wave.parameters, problem.ahead(wave.parameters)).rates(0);
  double rate = 0;
  for (Index f = 0; f < layout.field_count(); ++f) rate = std::max(rate, std::abs(rates[f]));
  return rate * front.range() / front.slope;
}

}  // namespace

WaveCurve::WaveCurve(const WaveProblem& problem, const Wave& start, const std::string& varied)
    : equations_(problem, start.state, varied),
      first_amplitude_(amplitude(problem.layout(), start.state)),
      natural_speed_(natural_speed(problem, start)) {}

Vector WaveCurve::centre_on(const Solution& solution) {
  const Layout& layout = equations_.problem().layout();
  const ConstSpan state = equations_.state_of(solution.point);
  require_wave(layout, state, first_amplitude_);
  equations_.set_reference(state);

  const double size = std::max(amplitude(layout, state), first_amplitude_);
  Vector by_field;
  for (const Measures& field : measure(layout, state)) {
    const double range = std::max(field.range(), 0.05 * size);
    by_field.push_back(1 / (range * range * layout.size()));
  }
  Vector weights = layout.uniform(by_field);
  const double speed = std::max(std::abs(solution.point[layout.size()]), natural_speed_);
  weights.push_back(equations_.extra_unknown() == ExtraUnknown::speed ? 1 / (speed * speed) : 0);
  return weights;
}

}  // namespace shiftback

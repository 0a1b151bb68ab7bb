#include <shiftback/kind/regularized_wave.hpp>

#include <shiftback/kind/invasion_front.hpp>

#include <fmt/format.h>

namespace shiftback {
namespace {

/// Between walls, only the shift brings anything in, at the end that the frame moves towards. It
/// feeds the local fields their values there, and with `holds_all` the others too.
Frame walled_frame(const Layout& layout, double speed, ConstSpan inflow, bool holds_all) {
  std::vector<Ends> ends(layout.fields.size());
  for (Index f = 0; f < layout.field_count(); ++f) {
    if (holds_all || (speed >= 0 && !layout.fields[f].diffuses))
      ends[f][speed < 0 ? Side::left : Side::right] = holding(layout.fields[f], inflow[f]);
  }
  return {speed, Domain::between_walls(std::move(ends))};
}

/// The paper's: the term alpha dU/dx, which amounts to a correction of the speed, and mirrored
/// ends.
class Regularized : public TravellingClosure {
 public:
  using TravellingClosure::TravellingClosure;

  Vector extras_of(const Wave& wave) override {
    return {wave.regularization ? wave.regularization->alpha : 0};
  }
  Vector weights(const WaveVariables& /*at*/) override { return {0}; }
  Frame frame(const WaveVariables& at) override;
  void add_term(const WaveVariables& at, Span rate) override;
  double slope_factor(const WaveVariables& at) override;
  std::vector<Border> borders(const WaveVariables& at, const WaveMap& map) override;
  void describe(const WaveVariables& at, Wave& wave) override;

 private:
  std::optional<Index> open_field() override;
};

std::optional<Index> Regularized::open_field() {
  const auto& spreading = spreading_at(problem().parameters);
  return spreading ? std::optional(spreading->field) : std::nullopt;
}

Frame Regularized::frame(const WaveVariables& at) {
  return walled_frame(layout(), set_speed(at), problem().ahead(at.parameters), false);
}

double Regularized::slope_factor(const WaveVariables& at) {
  return at.extras[0] / problem().stepper->duration();
}

void Regularized::add_term(const WaveVariables& at, Span rate) {
  add_scaled(rate, slope_factor(at), layout().slope_of(at.state));
}

std::vector<Border> Regularized::borders(const WaveVariables& at, const WaveMap& /*map*/) {
  Vector column = layout().slope_of(at.state);
  scale(column, 1 / problem().stepper->duration());
  return {phase_border(std::move(column))};
}

void Regularized::describe(const WaveVariables& at, Wave& wave) {
  TravellingClosure::describe(at, wave);
  wave.regularization = {at.extras[0], wave.speed};
  wave.speed -= slope_factor(at);
}

}  // namespace

void RegularizedWave::check_settings(const WaveProblem& problem, ConstSpan guess) const {
  const Speed::Rule rule = problem.wave.speed.rule;
  if (problem.wave.has_far_field()) TravellingWave::check_settings(problem, guess);
  if (rule == Speed::Rule::critical) CriticalFront().check_settings(problem, guess);
  if (rule == Speed::Rule::prescribed || rule == Speed::Rule::critical) return;
  if (rule == Speed::Rule::selected && invades(problem, guess)) return;
  throw SettingError("wave.closure",
                     "the regularized closure corrects a given speed, and none is given; set the "
                     R"(speed to a number, or set closure = "auto")");
}

void RegularizedWave::check_speed_can_vary(const WaveProblem& /*problem*/,
                                           ConstSpan /*state*/) const {
  throw SettingError("wave.closure",
                     "the regularized closure cannot be continued in the speed: alpha takes up "
                     "any change of it, so every point would be the same wave; set closure = "
                     R"("auto")");
}

std::unique_ptr<WaveClosure> RegularizedWave::closure(WaveProblem problem, const Wave& wave) const {
  return std::make_unique<Regularized>(std::move(problem), wave);
}

Frame RegularizedWave::perturbation_frame(const WaveProblem& problem, const Wave& wave) const {
  const Layout& layout = problem.layout();
  return walled_frame(
      layout, wave.speed,
      wave.speed < 0 ? layout.values_at(wave.state, 0) : problem.ahead(wave.parameters), true);
}

std::optional<double> RegularizedWave::set_speed(const WaveProblem& problem,
                                                 const Wave& start) const {
  return problem.wave.speed.rule == Speed::Rule::prescribed ? problem.wave.speed.value
                                                            : critical_speed(problem, start);
}

std::optional<std::string> RegularizedWave::speed_warning(const WaveProblem& /*problem*/,
                                                          const Wave& wave) const {
  if (!wave.critical_speed || !wave.regularization) return std::nullopt;
  return fmt::format(
      "with the regularized closure the length of the domain picks the speed: this wave travels "
      "at {:.6g} in a frame that moves at {:.6g}",
      wave.speed, wave.regularization->frame_speed);
}

}  // namespace shiftback

#include <shiftback/wave/travelling_closures.hpp>

#include <shiftback/result/measures.hpp>
#include <shiftback/wave/shift.hpp>

namespace shiftback {

void TravellingClosure::set_reference(const Parameters& /*parameters*/, ConstSpan state) {
  phase_ = PhaseCondition(layout(), state);
}

/// The translation mode is large where the wave is steep. So is its adjoint, unless the leading
/// edge is open: then the adjoint grows towards the last site.
std::optional<Pin> TravellingClosure::pin(ConstSpan state) {
  const auto fields = measure(layout(), state);
  const auto steepest = std::ranges::max_element(fields, {}, &Measures::slope) - fields.begin();
  const Index f = open_field().value_or(steepest);
  const Index front = layout().interleaved(f, fields[f].steepest_site);
  return Pin{front, open_field() ? layout().interleaved(f, layout().grid.sites - 1) : front};
}

void TravellingClosure::describe(const Setting& setting, Wave& wave) {
  wave.motion = open_field() ? Motion::one_of_many : Motion::own_speed;
  if (const auto& spreading = spreading_at(setting.parameters))
    wave.critical_speed = spreading->speed;
}

const std::optional<Spreading>& TravellingClosure::spreading_at(const Parameters& parameters) {
  if (spreading_parameters_ != parameters.values) {
    spreading_ = problem().wave.speed.rule == Speed::Rule::free
                     ? steady_spreading(problem(), parameters)
                     : linear_spreading(problem(), parameters);
    spreading_parameters_ = parameters.values;
  }
  return spreading_;
}

const Spreading& TravellingClosure::invasion_at(const Parameters& parameters) {
  if (const auto& spreading = spreading_at(parameters)) return *spreading;
  throw ComputationError("the state ahead turns stable, and then the wave has a speed of its own");
}

double TravellingClosure::set_speed(const Setting& setting) {
  const bool is_prescribed = problem().wave.speed.rule == Speed::Rule::prescribed;
  return is_prescribed ? setting.given_speed : invasion_at(setting.parameters).speed;
}

Frame TravellingClosure::frame_at(const Setting& setting, double speed) {
  const auto open = open_field();
  return {speed, inflow_ends(layout(), speed, problem().ahead(setting.parameters),
                             [&](Index f) { return f == open; })};
}

Border TravellingClosure::phase_border(Vector column, std::size_t count) const {
  Border border{std::move(column), Vector(phase_.gradient().size() + count)};
  std::ranges::copy(phase_.gradient(), border.row.begin());
  return border;
}

Vector TravellingClosure::speed_column(const ShiftBackMap& map) const {
  Vector column(layout().size());
  map.speed_derivative(column);
  scale(column, -1 / problem().stepper->duration());
  return column;
}

/// Relative to the speed or, for a slow wave, to the speed that the width of its front and the
/// fastest rate of the state ahead suggest.
Vector FreeSpeed::weights(const Setting& setting) {
  const Measures front = std::ranges::max(measure(layout(), setting.state), {}, &Measures::slope);
  const auto rates =
      problem()
          .stepper->dispersion(setting.parameters, problem().ahead(setting.parameters))
          .rates(0);
  double speed = std::abs(setting.extras[0]);
  for (Index f = 0; f < layout().field_count(); ++f) {
    speed = std::max(speed, std::abs(rates[f]) * front.range() / front.slope);
  }
  return {speed > 0 ? 1 / (speed * speed) : 0};
}

void FreeSpeed::describe(const Setting& setting, Wave& wave) {
  TravellingClosure::describe(setting, wave);
  if (wave.critical_speed && wave.speed > *wave.critical_speed) wave.regime = Regime::pushed;
}

double FreeSpeed::validity(const Setting& setting) {
  if (problem().wave.speed.rule != Speed::Rule::selected) return 1;
  const auto& spreading = spreading_at(setting.parameters);
  return weak_pull + pull_overlap - (spreading ? pull_on(*spreading, setting.extras[0]) : 0);
}

std::optional<Index> Regularized::open_field() {
  const auto& spreading = spreading_at(problem().parameters);
  return spreading ? std::optional(spreading->field) : std::nullopt;
}

Frame Regularized::frame(const Setting& setting) {
  const double speed = set_speed(setting);
  return {speed, inflow_ends(layout(), speed, problem().ahead(setting.parameters),
                             [](Index) { return true; })};
}

double Regularized::slope_factor(const Setting& setting) {
  return setting.extras[0] / problem().stepper->duration();
}

void Regularized::add_term(const Setting& setting, Span rate) {
  add_scaled(rate, slope_factor(setting), layout().slope_of(setting.state));
}

std::vector<Border> Regularized::borders(const Setting& setting, const ShiftBackMap& /*map*/) {
  Vector column = layout().slope_of(setting.state);
  scale(column, 1 / problem().stepper->duration());
  return {phase_border(std::move(column))};
}

void Regularized::describe(const Setting& setting, Wave& wave) {
  TravellingClosure::describe(setting, wave);
  wave.regularization = {setting.extras[0], wave.speed};
  wave.speed -= slope_factor(setting);
}

}  // namespace shiftback

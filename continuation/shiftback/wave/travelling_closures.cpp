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

void TravellingClosure::describe(const WaveVariables& at, Wave& wave) {
  wave.motion = open_field() ? Motion::one_of_many : Motion::own_speed;
  if (const auto& spreading = spreading_at(at.parameters)) wave.critical_speed = spreading->speed;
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

double TravellingClosure::set_speed(const WaveVariables& at) {
  const bool is_prescribed = problem().wave.speed.rule == Speed::Rule::prescribed;
  return is_prescribed ? at.given_speed : invasion_at(at.parameters).speed;
}

Frame TravellingClosure::frame_at(const WaveVariables& at, double speed) {
  const auto open = open_field();
  return {speed, inflow_ends(layout(), speed, problem().ahead(at.parameters),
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
Vector FreeSpeed::weights(const WaveVariables& at) {
  const Measures front = std::ranges::max(measure(layout(), at.state), {}, &Measures::slope);
  const auto rates =
      problem().stepper->dispersion(at.parameters, problem().ahead(at.parameters)).rates(0);
  double speed = std::abs(at.extras[0]);
  for (Index f = 0; f < layout().field_count(); ++f) {
    speed = std::max(speed, std::abs(rates[f]) * front.range() / front.slope);
  }
  return {speed > 0 ? 1 / (speed * speed) : 0};
}

void FreeSpeed::describe(const WaveVariables& at, Wave& wave) {
  TravellingClosure::describe(at, wave);
  if (wave.critical_speed && wave.speed > *wave.critical_speed) wave.regime = Regime::pushed;
}

double FreeSpeed::validity(const WaveVariables& at) {
  if (problem().wave.speed.rule != Speed::Rule::selected) return 1;
  const auto& spreading = spreading_at(at.parameters);
  return weak_pull + pull_overlap - (spreading ? pull_on(*spreading, at.extras[0]) : 0);
}

std::optional<Index> Regularized::open_field() {
  const auto& spreading = spreading_at(problem().parameters);
  return spreading ? std::optional(spreading->field) : std::nullopt;
}

Frame Regularized::frame(const WaveVariables& at) {
  const double speed = set_speed(at);
  return {speed,
          inflow_ends(layout(), speed, problem().ahead(at.parameters), [](Index) { return true; })};
}

double Regularized::slope_factor(const WaveVariables& at) {
  return at.extras[0] / problem().stepper->duration();
}

void Regularized::add_term(const WaveVariables& at, Span rate) {
  add_scaled(rate, slope_factor(at), layout().slope_of(at.state));
}

std::vector<Border> Regularized::borders(const WaveVariables& at, const ShiftBackMap& /*map*/) {
  Vector column = layout().slope_of(at.state);
  scale(column, 1 / problem().stepper->duration());
  return {phase_border(std::move(column))};
}

void Regularized::describe(const WaveVariables& at, Wave& wave) {
  TravellingClosure::describe(at, wave);
  wave.regularization = {at.extras[0], wave.speed};
  wave.speed -= slope_factor(at);
}

}  // namespace shiftback

#include <shiftback/kind/travelling_closure.hpp>

#include <shiftback/result/measures.hpp>

namespace shiftback {

void TravellingClosure::set_reference(const WaveVariables& at) {
  far_.anchor_at(at.parameters);
  phase_ = PhaseCondition(layout(), at.state, field_scales(problem(), at.state));
  if (far_.orientation().holds_both_ends) phase_.ignore_levels(layout(), at.state);
}

/// The translation mode is large where the wave is steep. So is its adjoint, unless the leading
/// edge is open: then the adjoint grows towards that end.
std::optional<Pin> TravellingClosure::pin(ConstSpan state) {
  const Index f = open_field().value_or(front_of(problem(), state).field);
  const Index front =
      layout().interleaved(f, measure(layout(), state, f, {0, layout().grid.sites}).steepest_site);
  return Pin{front,
             open_field() ? layout().interleaved(f, end_site(layout().grid, leading())) : front};
}

void TravellingClosure::describe(const WaveVariables& at, Wave& wave) {
  wave.motion = open_field() ? Motion::one_of_many : Motion::own_speed;
  if (const auto& spreading = spreading_at(at.parameters)) wave.critical_speed = spreading->speed;
  far_.describe(wave);
}

const std::optional<Spreading>& TravellingClosure::spreading_at(const Parameters& parameters) {
  if (spreading_parameters_ != parameters.values) {
    spreading_ = spreading_rule_(far_.leading_dispersion(parameters), layout(), leading());
    spreading_parameters_ = parameters.values;
  }
  return spreading_;
}

const Spreading& TravellingClosure::invasion_at(const Parameters& parameters) {
  if (const auto& spreading = spreading_at(parameters)) return *spreading;
  throw ComputationError(std::string("the state ") + key_of(leading()) +
                         " turns stable, and then the wave has a speed of its own");
}

double TravellingClosure::set_speed(const WaveVariables& at) {
  const bool is_prescribed = problem().wave.speed.rule == Speed::Rule::prescribed;
  return is_prescribed ? at.given_speed : invasion_at(at.parameters).speed;
}

Frame TravellingClosure::frame_at(const WaveVariables& at, double speed) {
  return {speed, far_.domain(at.parameters, open_field())};
}

Border TravellingClosure::phase_border(Vector column, std::size_t count) const {
  Border border{std::move(column), Vector(phase_.gradient().size() + count)};
  std::ranges::copy(phase_.gradient(), border.row.begin());
  return border;
}

Vector TravellingClosure::speed_column(const WaveMap& map) const {
  Vector column(layout().size());
  map.speed_derivative(column);
  scale(column, -1 / map.duration());
  return column;
}

}  // namespace shiftback

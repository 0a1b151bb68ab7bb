#include <shiftback/wave/invasion_closures.hpp>

#include <numbers>

namespace shiftback {
namespace {

/// The tail is small, so its condition need not be met as closely as the equations of the fields.
constexpr double tail_weight = 0.01;

}  // namespace

/// The flux spreads over a few sites within a coarse step. Left in the last site alone, it would
/// give the same wave, but with a kink at the wall.
Vector OpenEdge::source_column(const WaveVariables& at) {
  const Grid& grid = layout().grid;
  const double width =
      2 * std::sqrt(invasion_at(at.parameters).diffusion * problem().stepper->duration());
  // For the heat equation, the share of a steady influx that has got farther than z widths.
  const auto beyond = [](double z) {
    return (1 + 2 * z * z) * std::erfc(z) - 2 * std::numbers::inv_sqrtpi * z * std::exp(-z * z);
  };
  Vector column(layout().size());
  const double cell = grid.dx / width;
  for (Index k = 0; k < grid.sites && k * cell < 6; ++k) {
    const Index site = grid.sites - 1 - k;
    if (!layout().own().contains(site)) continue;
    column[layout().position(invader_, site)] =
        (beyond((k + 1) * cell) - beyond(k * cell)) / grid.dx;
  }
  return column;
}

double OpenEdge::slowness(const WaveVariables& at) {
  const Spreading& spreading = invasion_at(at.parameters);
  const double ahead = invader_ahead(at.parameters);
  return LeadingEdge(problem(), spreading, at.state, ahead)
      .slowness(at.state, ahead, spreading.decay);
}

void OpenEdge::describe(const WaveVariables& at, Wave& wave) {
  TravellingClosure::describe(at, wave);
  wave.source = at.extras[0];
  const Speed::Rule rule = problem().wave.speed.rule;
  if (rule == Speed::Rule::selected || (rule == Speed::Rule::critical && slowness(at) >= 0)) {
    wave.regime = Regime::pulled;
  }
}

double OpenEdge::validity(const WaveVariables& at) {
  return problem().wave.speed.rule == Speed::Rule::selected ? slowness(at) : 1;
}

Vector SteepEdge::extras_of(const Wave& wave) {
  return {wave.source, invasion_at(wave.parameters).steep_decay_at(wave.speed)};
}

Vector SteepEdge::weights(const WaveVariables& at) { return {0, std::pow(at.extras[1], -2)}; }

void SteepEdge::set_reference(const Parameters& parameters, ConstSpan state) {
  OpenEdge::set_reference(parameters, state);
  tail_.emplace(problem(), invasion_at(parameters), state, invader_ahead(parameters));
}

Frame SteepEdge::frame(const WaveVariables& at) {
  const double decay = at.extras[1];
  if (!(decay > 0 && decay * layout().grid.dx < 4)) {
    throw ComputationError("the leading edge of the front is lost");
  }
  return frame_at(at, invasion_at(at.parameters).speed_at(decay));
}

Vector SteepEdge::conditions(const WaveVariables& at) {
  Vector values = OpenEdge::conditions(at);
  values.push_back(tail_weight *
                   tail_->slowness(at.state, invader_ahead(at.parameters), at.extras[1]));
  return values;
}

std::vector<Border> SteepEdge::borders(const WaveVariables& at, const ShiftBackMap& map) {
  const Spreading& spreading = invasion_at(at.parameters);
  const double decay = at.extras[1];
  const double h = 1e-3 * decay;
  Border tail{speed_column(map), tail_->gradient(at.state, invader_ahead(at.parameters), decay)};
  scale(tail.column, (spreading.speed_at(decay + h) - spreading.speed_at(decay - h)) / (2 * h));
  scale(tail.row, tail_weight);
  tail.row.insert(tail.row.end() - 1, 0);  // it does not depend on the flux
  return {phase_border(source_column(at), 2), std::move(tail)};
}

void SteepEdge::describe(const WaveVariables& at, Wave& wave) {
  OpenEdge::describe(at, wave);
  wave.motion = Motion::own_speed;
  wave.regime = Regime::pushed;
}

double SteepEdge::validity(const WaveVariables& at) {
  const double pull = invasion_at(at.parameters).decay / at.extras[1];
  return std::min(1 - pull, pull - (weak_pull - pull_overlap));
}

}  // namespace shiftback

#include <shiftback/kind/sharp_edge.hpp>

#include <shiftback/coarse/site_order.hpp>
#include <shiftback/problem/scales.hpp>

namespace shiftback {
namespace {

/// The decay per site of a steep edge that counts as sharp, and up to which one stays so.
constexpr double decay_of_sharp = 3;
constexpr double least_decay_of_sharp = 2.5;

/// Positive if the steep edge of this speed falls faster than by that decay per site.
double excess_over(const Spreading& spreading, double speed, double decay) {
  const double kappa = decay / spreading.dispersion.dx;
  const double slowest = kappa > spreading.decay ? spreading.speed_at(kappa) : spreading.speed;
  // A relation that falls again has derivatives of higher order, and no sharp edge.
  return spreading.lead(slowest) < 0 ? spreading.lead(slowest)
                                     : spreading.lead(speed) - spreading.lead(slowest);
}

}  // namespace

bool has_sharp_edge(const WaveProblem& problem, const Spreading& spreading, double speed) {
  return can_have_sharp_edge(problem) && excess_over(spreading, speed, decay_of_sharp) > 0;
}

bool has_sharp_edge(const WaveProblem& problem, const Wave& wave) {
  if (!can_have_sharp_edge(problem) || wave.regime != Regime::pushed) return false;
  const auto spreading = invasion_by(problem, wave, steady_spreading);
  return spreading && has_sharp_edge(problem, *spreading, wave.speed);
}

Vector SharpEdge::weights(const WaveVariables& at) {
  return {0, std::pow(std::max(std::abs(at.extras[1]), problem().scales().speed()), -2)};
}

void SharpEdge::set_reference(const WaveVariables& at) {
  // So far beyond the foot of the front, a sharp edge has fallen to rounding.
  constexpr double foot = 0.01;
  constexpr Index sites_beyond_foot = 16;
  OpenEdge::set_reference(at);
  const Index f = open_field().value();
  const Index last = layout().grid.sites - 1;
  const SiteOrder order(layout(), leading());
  const double ahead = invader_ahead(at.parameters);
  height_ = field_scales(problem(), at.state)[f];
  const Index edge = order.last_where(last, [&](Index count) {
    return std::abs(at.state[layout().position(f, order.site(count))] - ahead) > foot * height_;
  });
  held_site_ = order.site(std::min(edge + sites_beyond_foot, last));
}

Vector SharpEdge::conditions(const WaveVariables& at) {
  Vector values = OpenEdge::conditions(at);
  const double held = layout().values_at(at.state, held_site_)[open_field().value()];
  values.push_back((held - invader_ahead(at.parameters)) / height_);
  return values;
}

std::vector<Border> SharpEdge::borders(const WaveVariables& at, const WaveMap& map) {
  Border rest{speed_column(map), Vector(layout().size() + 2)};
  if (layout().own().contains(held_site_))
    rest.row[layout().position(open_field().value(), held_site_)] = 1 / height_;
  return {phase_border(source_column(at), 2), std::move(rest)};
}

void SharpEdge::describe(const WaveVariables& at, Wave& wave) {
  OpenEdge::describe(at, wave);
  wave.motion = Motion::own_speed;
  wave.regime = Regime::pushed;
}

double SharpEdge::validity(const WaveVariables& at) {
  return excess_over(invasion_at(at.parameters), at.extras[1], least_decay_of_sharp) /
         problem().scales().speed();
}

}  // namespace shiftback

#include <shiftback/mesh/quantities.hpp>

#include <shiftback/kind/speed_estimate.hpp>
#include <shiftback/kind/wave_kind.hpp>
#include <shiftback/problem/scales.hpp>
#include <shiftback/result/measures.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace shiftback {
namespace {

/// The top of the parabola through the largest value and its neighbours.
double peak_of(const Vector& values) {
  const auto top = std::ranges::max_element(values);
  if (top == values.begin() || top + 1 == values.end()) return *top;
  const double bend = 2 * top[0] - top[-1] - top[1];
  return bend > 0 ? top[0] + std::pow(top[1] - top[-1], 2) / (8 * bend) : *top;
}

void sharpen(Measures& measures, ConstSpan profile, double dx) {
  Vector values(profile.begin(), profile.end());
  measures.max = peak_of(values);
  scale(values, -1);
  measures.min = -peak_of(values);
  values = difference(profile.subspan(1), profile.first(profile.size() - 1));
  for (double& step : values) step = std::abs(step) / dx;
  measures.slope = peak_of(values);
}

/// From its mean. Near its onset, the lattice's error may be all that a train has.
double deviation_of(ConstSpan profile) {
  const double mean = std::reduce(profile.begin(), profile.end()) / profile.size();
  return norm(difference(profile, Vector(profile.size(), mean))) / std::sqrt(profile.size());
}

double frequency_of(const BranchPoint& point) {
  return point.wave.modulation ? 2 * std::numbers::pi / point.wave.modulation->period
                               : point.frequency.value_or(0);
}

/// Of a field that has no far field: its root mean square over the sites and the period.
double size_over_period(const Layout& layout, const Wave& wave, Index f) {
  if (wave.oscillation() == nullptr) return 0;
  double squares = 0;
  for (const Vector& frame : wave.oscillation()->frames)
    squares += std::pow(norm(layout.field(frame, f)), 2);
  return std::sqrt(layout.ranks().sum(squares) / layout.grid.sites /
                   wave.oscillation()->frames.size());
}

/// A steady state has no speed to judge by, and a wake is a result of its own.
double level_of(const WaveProblem& problem, const Layout& layout, const Wave& wave,
                ConstSpan profile, Index f) {
  if (problem.wave.has_far_field()) return wave.wake && !wave.modulation ? (*wave.wake)[f] : 0;
  return wave.modulation ? size_over_period(layout, wave, f)
                         : norm(profile) / std::sqrt(profile.size());
}

/// The slope at such a wall is a flux that users ask for, and often the steepest.
bool is_held(const Wave& wave, Index f) {
  return std::ranges::any_of(
      wave.walls, [=](const PartialState& values) { return !values.empty() && values[f]; });
}

}  // namespace

Quantities::Quantities(const WaveProblem& problem, const BranchPoint& point,
                       const std::vector<Varied>& varied) {
  const Wave& wave = point.wave;
  results.push_back(wave.speed);
  for (const Varied& parameter : varied) results.push_back(wave.value_of(parameter.name));
  results.push_back(wave.critical_speed.value_or(0));
  results.push_back(frequency_of(point));

  if (wave.regime && problem.wave.speed.rule == Speed::Rule::selected) {
    WaveEquations equations = equations_for(problem.for_wave(wave), wave);
    validity = equations.validity(equations.point_of(wave));
  }

  const Layout layout = layout_of(wave, problem.layout());
  const Layout whole{layout.grid, layout.fields};
  const Vector state = layout.space().whole_of(wave.state);
  Wave on_sites = wave;
  on_sites.walls = {};
  fields = measure(layout, on_sites);
  for (Index f = 0; f < layout.field_count(); ++f) {
    const ConstSpan profile = whole.field(state, f);
    if (!wave.modulation) sharpen(fields[f], profile, layout.grid.dx);
    results.push_back(level_of(problem, layout, wave, profile, f));
  }
  add_walls(fields, layout, wave);
  for (Index f = 0; f < layout.field_count(); ++f)
    results.push_back(wave.modulation            ? 0
                      : problem.wave.is_periodic ? deviation_of(whole.field(state, f))
                      : is_held(wave, f)         ? fields[f].slope
                                                 : 0);
}

ResultSizes::ResultSizes(const WaveProblem& problem, const BranchPoint& point,
                         const std::vector<Varied>& varied)
    : pace(problem.wave.is_between_walls() ? 0 : pace_of(problem, point.wave)) {
  // A speed or a parameter that passes through zero has no relative error there.
  constexpr double least_share_of_pace = 0.01;
  constexpr double least_share_of_range = 0.1;
  // A mesh may shift a branch by a few per cent of its range at most.
  constexpr double most_multiple_of_range = 3;
  const auto add = [&](double in_limit, double on_own_mesh) {
    reported.push_back(in_limit > 0 ? in_limit : HUGE_VAL);
    on_mesh.push_back(on_own_mesh > 0 ? on_own_mesh : HUGE_VAL);
  };
  const Wave& wave = point.wave;
  add(std::max(std::abs(wave.speed), least_share_of_pace * pace), pace);
  for (const Varied& parameter : varied) {
    const double value = wave.value_of(parameter.name);
    const double size = std::max(std::abs(value), least_share_of_range * parameter.scale_at(value));
    add(size, std::min(size, most_multiple_of_range * parameter.range));
  }
  const double critical = std::max(std::abs(wave.critical_speed.value_or(0)), pace);
  add(critical, critical);
  add(frequency_of(point), frequency_of(point));
  const Vector scales = field_scales(problem, wave.state, problem.wave.has_far_field() ? 0.05 : 1);
  for (const double size : scales) add(size, size);
  const auto fields = measure(problem.layout(), wave.state);
  for (std::size_t f = 0; f < scales.size(); ++f) {
    constexpr double least_share_of_scale = 0.02;
    const double size = problem.wave.is_periodic
                            ? std::max(fields[f].range(), least_share_of_scale * scales[f])
                            : std::max(fields[f].slope, scales[f] / problem.layout().grid.length());
    add(size, size);
  }
}

}  // namespace shiftback

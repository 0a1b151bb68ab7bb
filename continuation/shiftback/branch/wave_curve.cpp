#include <shiftback/branch/wave_curve.hpp>

#include <shiftback/kind/neutral_modes.hpp>
#include <shiftback/kind/wave_kind.hpp>
#include <shiftback/problem/natural_sizes.hpp>
#include <shiftback/problem/scales.hpp>

namespace shiftback {

namespace {

/// Of a field, if the tangent held for the whole scale of the parameter.
double change_over_range(const Layout& layout, const CurvePoint& at, Index f) {
  return layout.ranks().max(max_norm(layout.field(at.tangent, f))) / std::abs(at.heading());
}

}  // namespace

WaveCurve::WaveCurve(const WaveProblem& problem, const Wave& here, std::vector<Varied> varied)
    : equations_(equations_for(problem, with_neutral_modes(problem, here), std::move(varied))) {}

Vector WaveCurve::parameter_ranges() const {
  Vector ranges(problem().parameters.names.size());
  for (const Varied& varied : equations_.varied()) {
    if (varied.is_parameter()) ranges[problem().parameters.index_of(varied.name)] = varied.range;
  }
  return ranges;
}

double WaveCurve::speed_slope(const CurvePoint& at) {
  constexpr double distance = 1e-5;
  Vector moved = at.point;
  add_scaled(moved, distance, at.tangent);
  return (equations_.speed_at(moved) - equations_.speed_at(at.point)) / distance;
}

void WaveCurve::adapt_scales(const CurvePoint& at) {
  constexpr double most_multiple_of_extent = 4;
  // Below this share of its scale, a field may be what the solver left of none.
  constexpr double trace = 1e-3;
  const Layout& layout = problem().layout();
  if (problem().wave.is_modulated) return;  // one instant does not show its sizes
  const Vector found = extents(problem(), ConstSpan(at.point).first(layout.size()));
  Vector scales = problem().scales().fields;
  for (Index f = 0; f < layout.field_count(); ++f) {
    const double change = change_over_range(layout, at, f);
    if (found[f] > trace * scales[f])
      scales[f] = std::min(scales[f], std::max(most_multiple_of_extent * found[f], change));
  }
  problem().set_field_scales(scales);
}

bool WaveCurve::widen_scales(const CurvePoint& at) {
  constexpr double least_factor = 100;
  const Layout& layout = problem().layout();
  Vector scales = problem().scales().fields;
  std::vector<Index> changing;
  for (Index f = 0; f < layout.field_count(); ++f) {
    if (change_over_range(layout, at, f) > least_factor * scales[f]) changing.push_back(f);
  }
  if (changing.empty()) return false;
  // At a fold that change is infinite.
  const Wave wave = describe(at).wave;
  const Vector natural =
      natural_sizes(problem(), wave.parameters,
                    layout.values_at(wave.state, front_of(problem(), wave.state).site), scales,
                    changing, problem().scales().rate);
  for (const Index f : changing) {
    if (natural[f] > least_factor * scales[f])
      scales[f] = std::min(natural[f], change_over_range(layout, at, f));
  }
  const bool have_changed = scales != problem().scales().fields;
  problem().set_field_scales(scales);
  return have_changed;
}

Vector WaveCurve::centre_on(const Solution& solution) {
  const WaveProblem& problem = equations_.problem();
  const Layout& layout = problem.layout();
  const ConstSpan state = ConstSpan(solution.point).first(layout.size());
  kind_of(problem).check_state(problem, state);
  equations_.set_reference(solution.point);

  // A steady state may pass through zero, where its own size is no measure.
  const Vector scales =
      problem.wave.has_far_field() ? field_scales(problem, state) : field_scales(problem, state, 1);
  Vector weights;
  weights.reserve(solution.point.size() + 1);  // the callers add to it
  for (const double size : scales)
    weights.insert(weights.end(), layout.own().count,
                   1 / (size * size * layout.field_count() * layout.grid.sites));
  std::ranges::copy(equations_.extra_weights(solution.point), std::back_inserter(weights));
  return weights;
}

}  // namespace shiftback

#include <shiftback/branch/wave_curve.hpp>

#include <shiftback/kind/wave_kind.hpp>
#include <shiftback/problem/scales.hpp>

namespace shiftback {

WaveCurve::WaveCurve(const WaveProblem& problem, const Wave& here, std::vector<Varied> varied)
    : equations_(equations_for(problem, here, std::move(varied))) {}

Vector WaveCurve::parameter_ranges() const {
  Vector ranges(problem().parameters.names.size());
  for (const auto& [name, range] : equations_.varied()) {
    if (name != speed_name) ranges[problem().parameters.index_of(name)] = range;
  }
  return ranges;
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

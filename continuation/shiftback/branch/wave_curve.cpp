#include <shiftback/branch/wave_curve.hpp>

#include <shiftback/kind/wave_kind.hpp>
#include <shiftback/result/measures.hpp>

namespace shiftback {

WaveCurve::WaveCurve(const WaveProblem& problem, const Wave& here, std::vector<std::string> varied,
                     double first_scale)
    : equations_(equations_for(problem, here, std::move(varied))), first_scale_(first_scale) {}

Vector WaveCurve::centre_on(const Solution& solution) {
  const WaveProblem& problem = equations_.problem();
  const Layout& layout = problem.layout();
  const ConstSpan state = ConstSpan(solution.point).first(layout.size());
  kind_of(problem).check_state(problem, state, first_scale_);
  equations_.set_reference(solution.point);

  const double size = std::max(scale_of(problem, state), first_scale_);
  const double least_range = (problem.wave.has_far_field() ? 0.05 : 1) * size;
  Vector by_field;
  for (const Measures& field : measure(layout, state)) {
    by_field.push_back(std::pow(std::max(field.range(), least_range), -2) /
                       (layout.field_count() * layout.grid.sites));
  }
  Vector weights;
  weights.reserve(solution.point.size() + 1);  // the callers add to it
  for (const double weight : by_field) weights.insert(weights.end(), layout.own().count, weight);
  std::ranges::copy(equations_.extra_weights(solution.point), std::back_inserter(weights));
  return weights;
}

}  // namespace shiftback

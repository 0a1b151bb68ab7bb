#include <shiftback/stability/far_fields.hpp>

#include <shiftback/problem/scales.hpp>
#include <shiftback/timing/timing.hpp>

namespace shiftback {

FarFields::FarFields(const WaveProblem& problem, const Wave& wave,
                     const std::array<Vector, 2>& states, const std::vector<FieldGroup>& groups,
                     const StabilityOptions& options, double margin, Observer& observer)
    : field_count_(problem.layout().field_count()) {
  const Timed timed(Activity::far_field);
  const Grid& grid = problem.layout().grid;
  const double front = grid.x(front_of(problem, wave.state).site);
  const FarField behind(problem, wave.parameters, states[0], wave.speed, observer);
  const FarField ahead(problem, wave.parameters, states[1], wave.speed, observer);
  const bool is_traced = options.count > 0;
  for (const FieldGroup& group : groups) {
    sides_.emplace_back(
        problem, behind.of_fields(group),
        FarSide::Setting{Side::left, front, margin, options.weight_behind, is_traced});
    sides_.emplace_back(problem, ahead.of_fields(group),
                        FarSide::Setting{Side::right, grid.length() - front, margin,
                                         options.weight_ahead, is_traced});
  }
}

FarSpectra FarFields::spectra() const {
  FarSpectra spectra;
  for (const FarSide& part : sides_) {
    FarSpectrum& whole = part.side() == Side::left ? spectra.behind : spectra.ahead;
    const bool is_first = whole.field_weights.empty();
    whole.field_weights.resize(field_count_);
    part.add_to(whole, is_first);
  }
  return spectra;
}

bool FarFields::isolates(Complex rate, Index field) const {
  return std::ranges::all_of(
      sides_, [&](const FarSide& part) { return !part.has(field) || part.isolates(rate); });
}

}  // namespace shiftback

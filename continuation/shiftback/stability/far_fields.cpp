#include <shiftback/stability/far_fields.hpp>

#include <shiftback/problem/scales.hpp>
#include <shiftback/timing/timing.hpp>

namespace shiftback {
namespace {

/// On a long side, a gentler weight spares cutting the domain short. It is taken if it is nearly as
/// good; and with the small budget of a black box, where the cut would go through the wave, if it
/// will do at all.
double affordable_weight(const FarField& field, const CoarseStepper& stepper, double room,
                         double margin) {
  const double budget = Weighting::largest_exponent(stepper);
  double best = field.best_weight();
  // A pulled front has just one weight in which nothing grows.
  if (best != 0 && field.edge(best) > margin) best = field.polished_weight(best);
  if (std::abs(best) * room <= budget) return best;
  const double gentle = std::copysign(0.999 * budget / room, best);
  const double wanted = stepper.is_linearization_exact() ? field.edge(best) / 2 : 0;
  return field.edge(gentle) < std::min(wanted, -margin) ? gentle : best;
}

FarSpectrum spectrum_of(const FarField& field, double weight, double margin, bool is_traced) {
  FarSpectrum spectrum{weight, field.edge(0), field.edge(weight)};
  const double bound = std::min(spectrum.essential_edge, spectrum.weighted_edge);
  spectrum.absolute_edge = std::min(field.absolute_edge(bound - margin / 2), bound);
  if (is_traced) {
    spectrum.essential = field.essential_spectrum();
    spectrum.absolute = field.absolute_spectrum();
  }
  return spectrum;
}

void add_to(FarSpectrum& whole, const FarSpectrum& part) {
  for (const auto edge :
       {&FarSpectrum::essential_edge, &FarSpectrum::weighted_edge, &FarSpectrum::absolute_edge})
    whole.*edge = std::max(whole.*edge, part.*edge);
  for (const auto points : {&FarSpectrum::essential, &FarSpectrum::absolute})
    std::ranges::copy(part.*points, std::back_inserter(whole.*points));
}

}  // namespace

FarFields::FarFields(const WaveProblem& problem, const Wave& wave,
                     const std::array<Vector, 2>& states, const std::vector<FieldGroup>& groups,
                     const StabilityOptions& options, double margin)
    : margin_(margin), field_count_(problem.layout().field_count()) {
  const Timed timed(Activity::far_field);
  const Grid& grid = problem.layout().grid;
  const double front = grid.x(front_of(problem, wave.state).site);
  for (const FieldGroup& group : groups) {
    for (const Side side : both_sides) {
      const bool is_left = side == Side::left;
      const double room = is_left ? front : grid.length() - front;
      const auto given = is_left ? options.weight_behind : options.weight_ahead;
      FarField field(problem, wave.parameters, states[is_left ? 0 : 1], wave.speed, group);
      FarSpectrum spectrum = spectrum_of(
          field, given ? *given : affordable_weight(field, *problem.stepper, room, margin), margin,
          options.count > 0);
      parts_.push_back({side, group, room, std::move(field), std::move(spectrum)});
    }
  }
}

FarSpectra FarFields::spectra() const {
  FarSpectra spectra;
  for (const Part& part : parts_) {
    FarSpectrum& whole = part.side == Side::left ? spectra.behind : spectra.ahead;
    if (whole.field_weights.empty()) {
      whole = part.spectrum;
      whole.field_weights.resize(field_count_);
    } else {
      add_to(whole, part.spectrum);
    }
    for (const Index f : part.fields) whole.field_weights[f] = part.spectrum.weight;
  }
  return spectra;
}

bool FarFields::isolates(Complex rate, Index field) const {
  constexpr double e_foldings = 3;
  return std::ranges::all_of(parts_, [&](const Part& part) {
    return std::ranges::count(part.fields, field) == 0 ||
           rate.real() > part.spectrum.weighted_edge + margin_ ||
           part.field.decay(rate, part.spectrum.weight) * part.room > e_foldings;
  });
}

}  // namespace shiftback

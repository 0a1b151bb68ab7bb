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
  const double best = field.best_weight();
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

}  // namespace

FarFields::FarFields(const WaveProblem& problem, const Wave& wave,
                     const std::array<Vector, 2>& states, const StabilityOptions& options,
                     double margin)
    : margin_(margin),
      room_behind_(problem.layout().grid.x(front_of(problem, wave.state).site)),
      room_ahead_(problem.layout().grid.length() - room_behind_),
      behind_(problem, wave.parameters, states[0], wave.speed),
      ahead_(problem, wave.parameters, states[1], wave.speed) {
  const Timed timed(Activity::far_field);
  const auto side = [&](const FarField& field, std::optional<double> given, double room) {
    return spectrum_of(field,
                       given ? *given : affordable_weight(field, *problem.stepper, room, margin),
                       margin, options.count > 0);
  };
  spectra_ = {side(behind_, options.weight_behind, room_behind_),
              side(ahead_, options.weight_ahead, room_ahead_)};
}

bool FarFields::isolates(Complex rate) const {
  constexpr double e_foldings = 3;
  const auto clears = [&](const FarField& field, const FarSpectrum& spectrum, double room) {
    return rate.real() > spectrum.weighted_edge + margin_ ||
           field.decay(rate, spectrum.weight) * room > e_foldings;
  };
  return clears(behind_, spectra_.behind, room_behind_) &&
         clears(ahead_, spectra_.ahead, room_ahead_);
}

}  // namespace shiftback

#include <shiftback/stability/surroundings.hpp>

#include <shiftback/stability/wave_scales.hpp>

namespace shiftback {
namespace {

/// Keeps a weight, its inverse and their squares within the range of a double.
constexpr double largest_exponent = 250;

/// On a long side, a gentler weight spares cutting the domain short, if it keeps the spectrum
/// stable.
double affordable_weight(const FarField& field, double room, double margin) {
  const double best = field.best_weight();
  if (std::abs(best) * room <= largest_exponent) return best;
  const double gentle = std::copysign(0.999 * largest_exponent / room, best);
  return field.edge(gentle) < std::min(field.edge(best) / 2, -margin) ? gentle : best;
}

FarSpectrum spectrum_of(const FarField& field, double weight, bool is_traced) {
  FarSpectrum spectrum{weight, field.edge(0), field.edge(weight)};
  spectrum.absolute_edge =
      std::min({field.absolute_edge(), spectrum.essential_edge, spectrum.weighted_edge});
  if (is_traced) {
    spectrum.essential = field.essential_spectrum();
    spectrum.absolute = field.absolute_spectrum();
  }
  return spectrum;
}

}  // namespace

Surroundings::Surroundings(const WaveProblem& problem, const Wave& wave,
                           const StabilityOptions& options, double margin)
    : weighting_{.front = front_site(problem.layout(), wave.state),
                 .largest_exponent = largest_exponent},
      margin_(margin),
      room_behind_(problem.layout().grid.x(weighting_.front)),
      room_ahead_(problem.layout().grid.length() - room_behind_),
      behind_(problem, wave.parameters, problem.layout().values_at(wave.state, 0), wave.speed),
      ahead_(problem, wave.parameters, problem.ahead(wave.parameters), wave.speed) {
  weighting_.behind = options.weight_behind ? *options.weight_behind
                                            : affordable_weight(behind_, room_behind_, margin);
  weighting_.ahead =
      options.weight_ahead ? *options.weight_ahead : affordable_weight(ahead_, room_ahead_, margin);
  spectra_ = {spectrum_of(behind_, weighting_.behind, options.count > 0),
              spectrum_of(ahead_, weighting_.ahead, options.count > 0)};
}

bool Surroundings::isolates(Complex rate) const {
  constexpr double e_foldings = 3;
  const auto clears = [&](const FarField& field, const FarSpectrum& spectrum, double room) {
    return rate.real() > spectrum.weighted_edge + margin_ ||
           field.decay(rate, spectrum.weight) * room > e_foldings;
  };
  return clears(behind_, spectra_.behind, room_behind_) &&
         clears(ahead_, spectra_.ahead, room_ahead_);
}

}  // namespace shiftback

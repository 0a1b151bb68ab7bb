#include <shiftback/wave/ring_position.hpp>

#include <shiftback/kind/ring_wave.hpp>
#include <shiftback/problem/scales.hpp>

#include <utility>

namespace shiftback {

void RingPosition::choose_mode(const WaveProblem& problem, ConstSpan state) {
  constexpr Index most_modes = 128;
  const Layout& layout = problem.layout();
  double strongest = 0;
  for (Index f = 0; f < layout.field_count(); ++f) {
    for (Index mode = 1; mode <= std::min(most_modes, layout.grid.sites / 4); ++mode) {
      const Complex coefficient = fourier_coefficient(layout.field(state, f), mode);
      const double strength = std::abs(coefficient) / problem.scales().fields[f];
      if (strength <= strongest) continue;
      std::tie(strongest, field_, mode_, coefficient_) = std::tuple(strength, f, mode, coefficient);
    }
  }
}

double RingPosition::after(const WaveProblem& problem, ConstSpan state) {
  constexpr long looks_per_choice = 64;
  const Layout& layout = problem.layout();
  const Complex now = fourier_coefficient(layout.field(state, field_), mode_);
  const Complex before = std::exchange(coefficient_, now);
  if (looks_ > 0 && !is_uniform(problem, state))
    position_ +=
        std::arg(before * std::conj(now)) / (2 * std::numbers::pi * mode_) * layout.grid.length();
  if (looks_++ % looks_per_choice == 0) choose_mode(problem, state);
  return position_;
}

}  // namespace shiftback

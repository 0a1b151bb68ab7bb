#include <shiftback/stability/bloch_map.hpp>

#include <shiftback/stability/complex_states.hpp>

namespace shiftback {

Space BlochMap::space() const { return doubled(problem_.layout()).space(); }

void BlochMap::apply(ConstSpan in, Span out) const {
  const ConstSpan real = in.first(ring_.size());
  const ConstSpan imaginary = in.last(ring_.size());
  const auto cosine = [this](Index /*site*/, Index turns) {
    return turns == 0 ? 1 : std::cos(twist_ * turns);
  };
  const auto sine_of = [](double angle) {
    return [=](Index /*site*/, Index turns) { return turns == 0 ? 0 : std::sin(angle * turns); };
  };
  ring_.apply_on_line({{real, cosine}, {imaginary, sine_of(-twist_)}}, out.first(ring_.size()));
  ring_.apply_on_line({{imaginary, cosine}, {real, sine_of(twist_)}}, out.last(ring_.size()));
}

LinearMap BlochMap::resolvent(double pole, double tolerance, Gmres& gmres,
                              Observer& observer) const {
  std::shared_ptr<BandPreconditioner> band;
  LinearMap preconditioner;
  if (const auto& parts = ring_.approximation()) {
    band = std::make_shared<BandPreconditioner>(
        complex_preconditioner(problem_, *parts, pole, twist_));
    preconditioner = band->inverse({});
  }
  return [=, &gmres, &observer, band = std::move(band), space = space(), matrix = shifted(pole)](
             ConstSpan in, Span out) {
    conclude(gmres.solve(space, matrix, preconditioner, in, out, tolerance), tolerance, observer);
  };
}

/// An eigenfunction (a, b) gives the perturbation a + i b, and its conjugate one more. One of the
/// two vanishes, unless both rates belong to the twist, as by a symmetry.
std::vector<Complex> BlochMap::own_rates(const Eigenvalue& value) const {
  constexpr double least_share = 1e-6;
  if (value.rate.imag() == 0) return {value.rate};
  std::vector<Complex> rates;
  for (const int sign : {1, -1}) {
    double squares = 0;
    for (Index k = 0; k < ring_.size(); ++k)
      squares += std::norm(value.function[k] + Complex(0, sign) * value.function[ring_.size() + k]);
    if (squares > least_share) rates.push_back(sign > 0 ? value.rate : std::conj(value.rate));
  }
  return rates;
}

}  // namespace shiftback

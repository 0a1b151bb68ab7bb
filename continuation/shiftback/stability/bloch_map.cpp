#include <shiftback/stability/bloch_map.hpp>

#include <shiftback/stability/complex_states.hpp>

namespace shiftback {
namespace {

/// A cyclic matrix, for states that change their sign with each turn.
BandMatrix alternating(BandMatrix matrix) {
  for (Index offset = -matrix.lower(); offset <= matrix.upper(); ++offset) {
    for (Index row = 0; row < matrix.size(); ++row) {
      if (wrapped(row + offset, matrix.size()).second % 2 != 0) matrix.diagonal(offset)[row] *= -1;
    }
  }
  return matrix;
}

BandPreconditioner alternating_preconditioner(const WaveProblem& problem,
                                              const WeightedMap::Approximation& parts,
                                              double pole) {
  return {problem.layout(), alternating(combine(pole, parts.denominator, -1, parts.shift)),
          alternating(parts.denominator), std::nullopt, problem.solver.factorization};
}

}  // namespace

Space BlochMap::space() const {
  return is_real() ? ring_.space() : doubled(problem_.layout()).space();
}

void BlochMap::apply(ConstSpan in, Span out) const {
  if (!is_real()) return apply_complex(in, out);
  ring_.apply_on_line(
      {{in, [](Index /*site*/, Index turns) { return turns % 2 == 0 ? 1.0 : -1.0; }}}, out);
}

void BlochMap::apply_complex(ConstSpan in, Span out) const {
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
        is_real() ? alternating_preconditioner(problem_, *parts, pole)
                  : complex_preconditioner(problem_, *parts, pole, twist_));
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
  if (is_real()) return {value.rate, std::conj(value.rate)};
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

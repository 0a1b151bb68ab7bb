#include <shiftback/problem/uniform_pde.hpp>

#include <shiftback/problem/approximate_pde.hpp>
#include <shiftback/problem/scales.hpp>

namespace shiftback {

UniformPde UniformPde::of(const Dispersion& dispersion, const Layout& layout) {
  // The Taylor coefficients of a function of the symbol are the first block row of that function of
  // a triangular Toeplitz matrix. Its nu is per site.
  const Index fields = dispersion.order();
  DenseMatrix<double> toeplitz(3 * fields);
  for (Index k = -dispersion.reach(); k <= dispersion.reach(); ++k) {
    const std::array<double, 3> terms{1, static_cast<double>(k), k * k / 2.0};
    for (Index column = 0; column < 3 * fields; ++column) {
      for (Index row = 0; row < (column / fields + 1) * fields; ++row) {
        toeplitz(row, column) +=
            terms.at(column / fields - row / fields) *
            dispersion.couplings[dispersion.reach() + k](row % fields, column % fields);
      }
    }
  }
  const DenseMatrix<double> logarithm = real_logarithm(toeplitz);
  const DenseMatrix<double> zero(fields);
  UniformPde pde{{zero, zero, zero}};
  for (Index column = 0; column < 3 * fields; ++column) {
    const auto [power, from] = std::div(column, fields);
    for (Index f = 0; f < fields; ++f) {
      if (power == 2 && !layout.fields[f].diffuses) continue;
      pde.a.at(power)(f, from) =
          logarithm(f, column) * std::pow(dispersion.dx, power) / dispersion.time;
    }
  }
  return dispersion.units.empty() ? pde : pde.in_units(reciprocals(dispersion.units));
}

UniformPde UniformPde::about(const WaveProblem& problem, const Parameters& parameters,
                             ConstSpan values) {
  CoarseStepper& stepper = problem.short_stepper();
  if (!stepper.is_linearization_exact())
    return of(problem.dispersion(parameters, values), stepper.layout());
  const Layout& layout = stepper.layout();
  const Vector state = layout.uniform(values);
  auto own = stepper.pde_jacobian(parameters, state);
  const BandMatrix jacobian = own ? std::move(*own) : probed_jacobian(stepper, parameters, state);
  return at_site(jacobian, layout, layout.grid.sites / 2);
}

UniformPde UniformPde::at_site(const BandMatrix& jacobian, const Layout& layout, Index place) {
  const Index fields = layout.field_count();
  const DenseMatrix<double> zero(fields);
  UniformPde pde{{zero, zero, zero}};
  for (Index f = 0; f < fields; ++f) {
    const Index row = layout.interleaved(f, place);
    for (Index column = jacobian.begin(row); column < jacobian.end(row); ++column) {
      const auto [site, other] = std::div(column, fields);
      const double distance = (site - place) * layout.grid.dx;
      const double entry = jacobian(row, column);
      pde.a[0](f, other) += entry;
      pde.a[1](f, other) += entry * distance;
      if (layout.fields[f].diffuses) pde.a[2](f, other) += entry * distance * distance / 2;
    }
  }
  return pde;
}

UniformPde UniformPde::in_frame(double speed) const {
  UniformPde moving = *this;
  for (Index f = 0; f < size(); ++f) moving.a[1](f, f) += speed;
  return moving;
}

UniformPde UniformPde::in_units(ConstSpan scales) const {
  UniformPde scaled = *this;
  for (auto& matrix : scaled.a) {
    for (Index j = 0; j < size(); ++j) {
      for (Index i = 0; i < size(); ++i) matrix(i, j) *= scales[j] / scales[i];
    }
  }
  return scaled;
}

UniformPde UniformPde::of_fields(const std::vector<Index>& fields) const {
  const DenseMatrix<double> zero(std::ssize(fields));
  UniformPde part{{zero, zero, zero}};
  for (std::size_t power = 0; power < a.size(); ++power) {
    for (Index j = 0; j < part.size(); ++j) {
      for (Index i = 0; i < part.size(); ++i) part.a[power](i, j) = a[power](fields[i], fields[j]);
    }
  }
  return part;
}

DenseMatrix<Complex> UniformPde::symbol(Complex nu) const {
  DenseMatrix<Complex> sum(size());
  for (Index j = 0; j < size(); ++j) {
    for (Index i = 0; i < size(); ++i) sum(i, j) = a[0](i, j) + nu * (a[1](i, j) + nu * a[2](i, j));
  }
  return sum;
}

}  // namespace shiftback

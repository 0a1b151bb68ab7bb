#pragma once

#include <shiftback/problem/problem.hpp>

namespace shiftback {

/// The approximate PDE about a uniform state: v_t = A0 v + A1 v_x + A2 v_xx.
struct UniformPde {
  std::array<DenseMatrix<double>, 3> a;

  /// That which does to long waves what a step of the fields does.
  static UniformPde of(const Dispersion& dispersion, const Layout& layout);

  /// For a black box, that of its dispersion relation. Otherwise the stepper's own, or else a
  /// probed one. It is the same on all ranks.
  static UniformPde about(const WaveProblem& problem, const Parameters& parameters,
                          ConstSpan values);

  /// With the coefficients that an interleaved Jacobian has at one of its sites.
  static UniformPde at_site(const BandMatrix& jacobian, const Layout& layout, Index place);

  Index size() const { return a[0].size(); }
  double diffusion(Index f) const { return a[2](f, f); }

  /// The velocity at which a small disturbance of a field is carried.
  double drift(Index f) const { return -a[1](f, f); }

  /// As a frame that moves at this speed sees it.
  UniformPde in_frame(double speed) const;

  /// For the fields divided by these.
  UniformPde in_units(ConstSpan scales) const;

  /// Among these fields alone.
  UniformPde of_fields(const std::vector<Index>& fields) const;

  DenseMatrix<Complex> symbol(Complex nu) const;

  /// The lambda of the modes exp(lambda t + nu x), in no particular order.
  std::vector<Complex> rates(Complex nu) const { return eigenvalues(symbol(nu)); }
};

}  // namespace shiftback

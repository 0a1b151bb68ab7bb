#pragma once

#include <shiftback/problem/problem.hpp>

namespace shiftback {

/// The approximate PDE about a uniform state, in a moving frame: v_t = A0 v + A1 v_x + A2 v_xx.
///
/// Its modes exp(lambda t + nu x) obey a polynomial, all of whose roots can be found. They serve to
/// choose and to start from; what is reported comes from the stepper's own dispersion relation.
class UniformPde {
 public:
  UniformPde(const WaveProblem& problem, const Parameters& parameters, ConstSpan values,
             double speed);

  double largest_diffusion() const;

  std::vector<Complex> rates(Complex nu) const;

  /// For a rate, the real parts of the two nu between which the modes that decay to the right end
  /// and those that decay to the left begin.
  std::pair<double, double> gap(Complex rate) const;

  /// A point of the absolute spectrum: there the gap closes, between nu and nu + i split.
  struct Closing {
    Complex rate;
    Complex nu;
  };

  /// Those with |nu| below `largest`, and of two with conjugate rates only one.
  std::vector<Closing> closings(double split, double largest = HUGE_VAL) const;

 private:
  DenseMatrix<Complex> symbol(Complex nu) const;
  Complex shared_rate(Complex nu, Complex other) const;

  Index size_;
  std::array<DenseMatrix<Complex>, 3> a_;
};

}  // namespace shiftback

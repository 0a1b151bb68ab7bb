#pragma once

#include <shiftback/problem/uniform_pde.hpp>

namespace shiftback {

/// The modes exp(lambda t + nu x) of a uniform PDE obey a polynomial, all of whose roots can be
/// found. They serve to choose and to start from; what is reported comes from the stepper's own
/// dispersion relation.
class SpatialRoots {
 public:
  /// The fields of the PDE are of like size. The length and the rate are typical ones.
  SpatialRoots(UniformPde pde, double length, double rate);

  SpatialRoots of_fields(const std::vector<Index>& fields) const {
    return {given_.of_fields(fields), length_, rate_};
  }

  /// Times the square of a weight, what that must gain to be worth having.
  double charge_on_weight() const;

  std::vector<Complex> rates(Complex nu) const { return pde_.rates(nu); }

  /// For a rate, the real parts of the two nu between which the modes that decay to the right end
  /// and those that decay to the left begin.
  std::pair<double, double> gap(Complex rate) const;

  /// A point of the absolute spectrum: there the gap closes, between nu and nu + i split.
  struct Closing {
    Complex rate;
    Complex nu;
  };

  /// Those with |nu| below `largest`, and of two with conjugate rates only one. The cost is the
  /// sixth power of the count of fields.
  std::vector<Closing> closings(double split, double largest = HUGE_VAL) const;

  /// One near a rate, if the secant method finds it. The cost is the third power.
  std::optional<Closing> closing_near(Complex rate, double split) const;

 private:
  using Pencil = std::array<DenseMatrix<Complex>, 3>;

  double largest_diffusion() const;
  std::vector<Complex> roots_of(Pencil pencil) const;
  std::pair<Complex, Complex> middle_roots(Complex rate) const;
  Complex shared_rate(Complex nu, Complex other) const;

  UniformPde given_;
  UniformPde pde_;  ///< with a trace of diffusion in every field
  Index size_;
  double length_;
  double rate_;
  Pencil a_;
  bool is_local_;
};

}  // namespace shiftback

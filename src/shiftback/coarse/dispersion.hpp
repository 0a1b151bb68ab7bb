#pragma once

#include <shiftback/algebra/dense_matrix.hpp>
#include <shiftback/coarse/layout.hpp>

namespace shiftback {

/// One time step, linearised about a uniform state far from any wall:
/// v(x, t + time) = sum over k from -reach to reach of couplings[reach + k] v(x + k dx, t).
///
/// The entries of v may be the fields themselves, or finer variables such as populations.
struct Dispersion {
  double dx = 0;
  double time = 0;
  std::vector<Index> field_of;  ///< for each variable, the field that it is part of
  std::vector<DenseMatrix<double>> couplings;
  double error = 0;  ///< of a coupling; smaller ones were taken for zero
  Vector units;      ///< of each variable, if they differ

  /// Whether the response to an impulse went on as a zigzag, as a spectral method's does. That does
  /// nothing to a mode which the grid resolves, and has been faded out; see `fading`.
  bool rings = false;

  /// Whether the response went on beyond `reach`, below the error or beyond the lattice.
  bool is_cut_off = false;

  Index order() const { return std::ssize(field_of); }
  Index reach() const { return std::ssize(couplings) / 2; }

  /// The rates lambda of the modes exp(lambda t + nu x), by falling real part.
  std::vector<Complex> rates(Complex nu) const;

  /// Of the multiplier of the mode exp(nu x), the share that lies in what was cut off, as the last
  /// couplings suggest.
  double missing_share(double nu) const;

  /// What a step adds to a uniform disturbance, per unit of time and in the variables' own units.
  DenseMatrix<double> change_of_uniform() const;

  /// The groups of variables that drive each other in both directions. Their rates together are
  /// those of the whole, but curves of different groups cross without interacting.
  std::vector<Dispersion> irreducible_blocks() const;

  /// Whether any variable of the fields `from` acts directly on one of the fields `to`.
  bool couples(const std::vector<Index>& from, const std::vector<Index>& to) const;

  /// Among the variables of these fields alone.
  Dispersion of_fields(const std::vector<Index>& fields) const;
};

}  // namespace shiftback

#pragma once

#include <shiftback/parallel/space.hpp>

#include <memory>

namespace shiftback {

/// Anasazi's Krylov-Schur iteration, advanced by the caller, who decides when it has seen enough.
class Arnoldi {
 public:
  struct RitzValue {
    Complex value;
    double residual;  ///< Arnoldi's estimate, relative to the value
  };

  /// Ritz values are ordered by falling `priority`, which must be the same for conjugates.
  Arnoldi(const Space& space, LinearMap map, ConstSpan start, int most_steps,
          std::function<double(Complex)> priority);
  ~Arnoldi();

  int steps() const;
  bool is_exhausted() const;

  /// Takes that many more steps, or as many as are left.
  void extend(int steps);

  std::vector<RitzValue> ritz_values() const;

  /// Those of the first Ritz values, each of length 1.
  std::vector<std::vector<Complex>> ritz_vectors(int count) const;

  /// If `value` were an eigenvalue, the start vector could have at most this share in its left
  /// eigenvector. A share well below what a random vector has in any direction rules the value out.
  double largest_hidden_share(Complex value) const;

 private:
  class Iteration;
  std::unique_ptr<Iteration> iteration_;
};

}  // namespace shiftback

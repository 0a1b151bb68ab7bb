#pragma once

#include <shiftback/algebra/vector.hpp>

/// The kernels of a lattice step; see algebra/kernels.hpp.
namespace shiftback::kernels {

/// The BGK collision of a population f: keep f + share density + gain reaction + push flux.
struct Collision {
  double keep;
  double share;
  double gain;
  double push;
  const double* density;
  const double* reaction;
  const double* flux;  ///< may be null
};

// The next two collide a pair of populations of opposite velocity, of which `left` is pushed the
// other way, and move each on by one site. What leaves lies just beyond the ends. They work on
// whole cache lines: all arrays start on one, and the populations have one to spare on each side.

void collide_and_stream(const Collision& collision, double* left, double* right, Index count);

/// Also collides the rest population, which has the share and the gain of `at_rest`, and sums all
/// three. The sum may be the density; at the two ends it lacks what comes back from the walls.
void collide_stream_and_sum(const Collision& collision, const Collision& at_rest, double* left,
                            double* rest, double* right, double* sum, Index count);

/// Collides the rest population, and sums it with two that have streamed already.
void collide_rest_and_sum(const Collision& collision, double* rest, const double* left,
                          const double* right, double* sum, Index count);

}  // namespace shiftback::kernels

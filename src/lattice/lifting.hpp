#pragma once

#include <shiftback/lattice/lattice.hpp>
#include <shiftback/model/settings.hpp>

namespace shiftback {

/// Gives the lattice populations that restrict to `fields`, and returns the number of lattice
/// steps that this took. The fields do not change meanwhile, so neither do their `terms`.
inline int lift(const CoarseSettings& settings, ConstSpan fields, ConstSpan terms,
                Lattice& lattice) {
  lattice.set_equilibrium(fields);
  if (settings.lifting == Lifting::slaving) lattice.add_slaved_momentum(terms);
  if (settings.lifting != Lifting::constrained_runs) return 0;
  for (int run = 0; run < settings.lifting_steps; ++run) lattice.constrained_step(terms);
  return settings.lifting_steps;
}

}  // namespace shiftback

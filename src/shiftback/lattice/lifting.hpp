#pragma once

#include <shiftback/lattice/lattice.hpp>
#include <shiftback/model/settings.hpp>

namespace shiftback {

inline int lattice_steps_of_lifting(const CoarseSettings& settings) {
  return settings.lifting == Lifting::constrained_runs ? settings.lifting_steps : 0;
}

/// Gives the lattice populations that restrict to the fields that it holds, and returns its terms
/// then. `next_terms()` evaluates those; the fields stay, so once is enough unless the terms depend
/// on single populations.
template <class NextTerms>
Terms lift(const CoarseSettings& settings, bool terms_read_populations, Lattice& lattice,
           NextTerms next_terms) {
  lattice.set_equilibrium();
  Terms terms = next_terms();
  if (settings.lifting == Lifting::slaving) {
    lattice.add_slaved_momentum(terms);
    return terms_read_populations ? next_terms() : terms;
  }
  for (int runs_left = lattice_steps_of_lifting(settings); runs_left > 0; --runs_left) {
    lattice.step_moving_populations(terms);
    if (terms_read_populations || runs_left == 1) lattice.restore_fields();
    if (terms_read_populations) terms = next_terms();
  }
  return terms;
}

}  // namespace shiftback

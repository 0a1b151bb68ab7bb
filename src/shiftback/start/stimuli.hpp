#pragma once

#include <shiftback/start/rough_pde.hpp>

namespace shiftback {

/// A uniform state that may set off a wave where it borders on the state of rest.
struct Stimulus {
  Vector values;
  Vector outcome;  ///< what the kinetics make of it in the end: the state of rest, for a pulse
  Vector ranges;   ///< of the fields on the way there
  bool is_front = false;
};

/// What comes of raising or lowering one field of the state of rest by ever more: the first other
/// state that this leads to, and the stimuli that grow before they return. The kinetics have the
/// dx of any lattice. Sizes come from the reactions alone, so the units do not matter.
std::vector<Stimulus> stimuli_of(RoughPde& kinetics, const Vector& rest, Index field, int sign);

}  // namespace shiftback

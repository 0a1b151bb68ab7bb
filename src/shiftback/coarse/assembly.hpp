#pragma once

#include <shiftback/coarse/stepper.hpp>

namespace shiftback {

/// The derivative of a black box's step as a matrix, after which products cost no more steps.
struct AssembledStep {
  BandMatrix matrix;  ///< interleaved
  Index reach = 0;

  /// How far it misses a product that did not go into it, relative to the sizes of the fields.
  double mismatch = 0;

  /// On states. It must not outlive this.
  LinearMap as_map(const Layout& layout) const;
};

/// How many products `assembled_step` takes at least.
Index products_to_assemble(const Layout& layout, Index reach, bool rings);

/// Impulses that lie farther apart than a step reaches do not meet, so 2 reach + 1 products per
/// field give all entries. The reach is raised while that lowers the mismatch. A step that `rings`
/// takes a product per site, and is faded out within the reach. `image` is the step of `state`.
AssembledStep assembled_step(CoarseStepper& stepper, const Parameters& parameters, ConstSpan state,
                             ConstSpan image, Index reach, bool rings);

}  // namespace shiftback

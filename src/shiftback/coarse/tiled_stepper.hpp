#pragma once

#include <shiftback/coarse/stepper.hpp>

namespace shiftback {

/// A stepper that has just one size, on more sites than that. Each step takes a call per tile of
/// its size; they overlap by `reach` sites on each side. It must not outlive the original.
std::shared_ptr<CoarseStepper> tiled_stepper(CoarseStepper& original, Index sites, Index reach);

}  // namespace shiftback

#pragma once

#include <shiftback/coarse/stepper.hpp>

namespace shiftback {

struct Noise {
  double size = 0;  ///< the largest error of a step, relative to the size of each field
  bool is_random = false;
};

/// Near a state whose fields have these sizes; see CoarseStepper::calibrate.
Noise measure_noise(CoarseStepper& stepper, const Parameters& parameters, ConstSpan state,
                    Vector sizes);

/// The largest jump of the answers over a longer way than that looks at. An integrator that adapts
/// its steps has some where their count changes. Throws SettingError if it is too large.
double measure_jumps(CoarseStepper& stepper, const Parameters& parameters, ConstSpan state,
                     ConstSpan sizes);

/// Whether two answers to one request differ, for a stepper that was calibrated elsewhere.
bool is_random_at(CoarseStepper& stepper, const Parameters& parameters, ConstSpan state);

/// The error for answers that repeat, but do not depend smoothly on the request.
SettingError rough_stepper(const std::string& symptom);

}  // namespace shiftback

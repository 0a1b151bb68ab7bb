#pragma once

#include <shiftback/case/case.hpp>

namespace shiftback {

/// Fills in the parameters, the model and the guess of a case from its document. Its wave settings
/// have been read.
void read_model(Case& result);

}  // namespace shiftback

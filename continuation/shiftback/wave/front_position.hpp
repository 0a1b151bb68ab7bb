#pragma once

#include <shiftback/coarse/domain.hpp>

namespace shiftback {

/// Where the foremost rise of a field above its value at the leading end is half done. What lies
/// behind that rise may be higher, as the remains of a start often are.
double front_position(const Layout& layout, ConstSpan state, Index f, Side leading);

}  // namespace shiftback

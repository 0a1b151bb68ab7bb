#pragma once

#include <shiftback/coarse/domain.hpp>

namespace shiftback {

enum class Rise {
  foremost,  ///< What lies behind it may be higher, as the remains of a start often are.
  main       ///< The first of half the range or more, which is not the wake of a pulse.
};

/// Where a rise of a field above its value at the leading end is half done.
double front_position(const Layout& layout, ConstSpan state, Index f, Side leading, Rise which);

}  // namespace shiftback

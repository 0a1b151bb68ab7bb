#pragma once

#include <shiftback/coarse/domain.hpp>
#include <shiftback/result/stability.hpp>

namespace shiftback {

/// Real parts up to these count as zero.
struct Margins {
  double edge = 0;
  double eigenvalue = 0;
};

/// Fills in the verdict, its reason and the unstable count from the spectra and the checks. The
/// wave leaves the state on the `trailing` side behind it.
void judge(Stability& stability, const Margins& margins, Side trailing = Side::left);

}  // namespace shiftback

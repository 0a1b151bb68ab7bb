#pragma once

#include <shiftback/result/stability.hpp>

namespace shiftback {

/// Real parts up to these count as zero.
struct Margins {
  double edge = 0;
  double eigenvalue = 0;
};

/// Fills in the verdict, its reason and the unstable count from the spectra. `shortfall` says why
/// an eigenvalue may have been missed, and is empty if none was.
void judge(Stability& stability, const Margins& margins, const std::string& shortfall);

}  // namespace shiftback

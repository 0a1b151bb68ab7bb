#pragma once

#include <shiftback/result/stability.hpp>
#include <shiftback/result/wave.hpp>

namespace shiftback {

/// Real parts up to these count as zero.
struct Margins {
  double edge = 0;
  double eigenvalue = 0;
};

/// Fills in the verdict, its reason and the unstable count from the spectra and the checks.
void judge(Stability& stability, const Margins& margins, const Wave& wave = {});

}  // namespace shiftback

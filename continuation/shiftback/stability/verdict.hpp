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

/// To within the error of a located point.
bool has_neutral_sidebands(const Stability& stability);

/// On a ring, that verdict is the ring's. This adds what the sidebands say. At a located point,
/// they are neutral to within its error.
void judge_on_line(Stability& stability, bool is_located);

}  // namespace shiftback

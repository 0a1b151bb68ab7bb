#pragma once

#include <shiftback/branch/curve.hpp>
#include <shiftback/branch/options.hpp>

namespace shiftback {

/// A value of one entry of the points of a curve, at which the branch gets a point.
struct Mark {
  Index entry;  ///< counted from the end: 1 is the parameter
  double value;
  PointType type;
};

/// Those that the curve passes after `from`, up to and including `to`, in that order. Of several at
/// one place, the first in `marks` is kept.
std::vector<Mark> marks_passed(std::vector<Mark> marks, const Solution& from, const Solution& to);

/// The value of the varied parameter between two others at which a prescribed speed meets the
/// critical one. Finding it takes no wave.
std::optional<double> critical_crossing(const WaveProblem& problem, const std::string& parameter,
                                        const Wave& from, const Wave& to);

}  // namespace shiftback

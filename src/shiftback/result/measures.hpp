#pragma once

#include <shiftback/coarse/layout.hpp>
#include <shiftback/result/wave.hpp>

namespace shiftback {

Measures measure(ConstSpan profile, double dx);

/// Of one field on a stretch of sites.
Measures measure(const Layout& layout, ConstSpan state, Index f, Stretch sites);

std::vector<Measures> measure(const Layout& layout, ConstSpan state);

/// As they are reported: in the continuum limit if that is known, and with the wake, if the wave
/// has one, in place of the values at that end. Those of a modulated wave cover its period.
std::vector<Measures> measure(const Layout& layout, const Wave& wave);

/// Extends the measures of a wave's sites to the walls that hold its fields.
void add_walls(std::vector<Measures>& fields, const Layout& layout, const Wave& wave);

}  // namespace shiftback

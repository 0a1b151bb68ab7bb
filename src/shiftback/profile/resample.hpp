#pragma once

#include <shiftback/coarse/description.hpp>
#include <shiftback/profile/user_table.hpp>

#include <optional>

namespace shiftback {

/// The samples at the sites of a grid, by cubic interpolation that does not overshoot. Beyond them
/// the tails go on decaying as they did, on the right towards `ahead` if that is given.
Vector resample(const Samples& samples, const Grid& grid, std::optional<double> ahead = {});

/// A smooth profile on another grid, with `offset` added to its x. The interpolation is of high
/// order, and its tails go on as in `resample`.
Vector shifted_profile(ConstSpan values, const Grid& from, const Grid& to, double offset,
                       std::optional<double> ahead = {});

/// The same interpolation for a profile on a ring, which gets so many sites.
Vector periodic_profile(ConstSpan values, Index sites);

/// A state on another grid. A travelling wave keeps its shape, and its front the same share of the
/// length; a steady state, which has no `ahead`, is stretched from wall to wall.
Vector regrid(const Layout& layout, ConstSpan state, const Grid& grid,
              const std::optional<PartialState>& ahead);

}  // namespace shiftback

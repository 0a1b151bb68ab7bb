#pragma once

#include <shiftback/problem/problem.hpp>
#include <shiftback/result/check.hpp>

namespace shiftback {

/// Whether a black box treats a uniform state as its dispersion relation says. It is given a smooth
/// mode that did not go into that relation, and is as much smaller as its noise allows.
Check far_field_check(const WaveProblem& problem, const Parameters& parameters, ConstSpan values,
                      Side side, double wave_number);

/// Throws SettingError if a black box makes a uniform state with these values rough, as noise does
/// that is the same at each call.
void require_uniform_medium(const WaveProblem& problem, ConstSpan values);

}  // namespace shiftback

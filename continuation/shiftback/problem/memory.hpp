#pragma once

#include <shiftback/problem/problem.hpp>

namespace shiftback {

/// Throws SettingError if a solve would need more memory than this process can get.
void require_memory(const WaveProblem& problem);

}  // namespace shiftback

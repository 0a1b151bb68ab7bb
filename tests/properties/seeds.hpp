#pragma once

#include <gtest/gtest.h>

#include <cstdlib>
#include <string>

namespace shiftback {

/// The seeds of a property test: so many, or as many as SHIFTBACK_SEEDS says.
inline auto seeds(unsigned quick_count) {
  const char* const count = std::getenv("SHIFTBACK_SEEDS");
  return testing::Range(0U,
                        count != nullptr ? static_cast<unsigned>(std::stoul(count)) : quick_count);
}

}  // namespace shiftback
